# R's generics on any result.

print.cv_result <- function(x, ...) {
  writeLines(attr(x, "text"))
  invisible(x)
}

summary.cv_result <- function(object, ...) {
  structure(list(result = object, table = as.data.frame(object)), class = "summary.cv_result")
}

print.summary.cv_result <- function(x, ...) {
  is_model <- !is.null(x$equations)
  # The model's own table has every equation.
  chosen <- is_model && isTRUE(nrow(x$equations) < length(x$result$names))
  if (chosen) writeLines(strsplit(attr(x$result, "text"), "\n\n")[[1]][1]) else print(x$result)
  if (is_model) print_equations(x, ...)
  for (regime in names(x$regimes)) {
    cat("\nThe", regime, "regime\n")
    print_equations(x$regimes[[regime]], ...)
  }
  invisible(x)
}

as.data.frame.cv_result <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  options <- list(...)
  options[c("stringsAsFactors", "check.names", "fix.empty.names")] <- NULL
  table_for(x, options)
}

# In a Markdown document, sentences are paragraphs and tables are tables.
knit_print.cv_result <- function(x, ...) { # nolint: object_name_linter.
  parts <- kept(x, "summary")
  if (is.null(parts) || !identical(knitr::opts_knit$get("out.format"), "markdown")) {
    return(print(x))
  }
  blocks <- vapply(parts[-1], function(part) {
    if (is.list(part)) markdown_table(part) else markdown_text(part)
  }, "")
  title <- paste0("**", markdown_text(parts[[1]]), "**")
  notes <- sprintf("*Note:* %s", markdown_text(x$notes))
  knitr::asis_output(paste0("\n\n", paste(c(title, blocks, notes), collapse = "\n\n"), "\n\n"))
}

markdown_text <- function(text) {
  gsub("([][\\\\`*_{}<>|$#~^&@\"'])", "\\\\\\1", gsub("\\s+", " ", trimws(text)))
}

markdown_table <- function(table) {
  line <- function(cells) paste0("| ", paste(cells, collapse = " | "), " |")
  rows <- lapply(c(list(table$header), table$rows), markdown_text)
  # Pandoc shares a page's width among the columns by the lengths of their rules.
  rules <- strrep("-", 2 + do.call(pmax, lapply(rows, nchar)))
  rules <- ifelse(table$numeric, paste0(rules, ":"), paste0(":", rules))
  lines <- vapply(append(rows, list(rules), 1), line, "")
  paste(c(markdown_text(table$caption), "", lines), collapse = "\n")
}

cv_to_latex <- function(result, ...) ask_python("to_latex", list(result = result, ...), sys.call())

cv_to_dot <- function(result) ask_python("to_dot", list(result = result), sys.call())

cv_write <- function(study, folder) {
  invisible(ask_python("write", list(result = study, folder = folder), sys.call()))
}
