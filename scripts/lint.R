# lintr on all R code. The package must be installed, so that its own functions are known.
folders <- c("rbridge", "comparisons", "scripts")
lints <- unlist(lapply(folders, lintr::lint_dir), recursive = FALSE)
for (lint in lints) print(lint)
quit(status = as.integer(length(lints) > 0))
