# A user's program, written against release 1. It must never be edited.
# Its arguments are a file that this release saved with saveRDS, and where to write its numbers.
library(causalvar)
files <- commandArgs(trailingOnly = TRUE)

set.seed(11)
model <- cv_var(vars::Canada, 2, tr = "both")
found <- cv_discover(model, ti = list("prod", c("e", "U", "rw")))
responses <- cv_irf(found, h = 4, dr = 30)
ahead <- cv_forecast(model, 3, l = 0.9, e = NULL)
ranks <- cv_johansen(vars::Canada, 2)
system <- cv_vecm(vars::Canada, 2, ra = 1)
history <- cv_historical_decomposition(found)
shares <- cv_fevd(model, 3, 20, 0.9, "block")
if (!file.exists(files[1])) {
  saveRDS(list(model = model, found = found, responses = responses, ahead = ahead), files[1])
}
stored <- readRDS(files[1])

numbers <- list(
  coef = coef(model),
  bands = responses$upper["4", , ],
  shares = shares$lower[3, , ],
  forecast = ahead$upper,
  trace = as.data.frame(ranks)$trace,
  beta = system$beta,
  history = history$contributions[1, , ],
  granger = cv_granger(model, ca = "e", ef = "U")$statistic,
  sized = cv_irf(model, h = 1, si = 2, cu = TRUE, o = TRUE, d = 0)$point,
  tidy = tidy(model)[vapply(tidy(model), is.numeric, NA)],
  vars = vars::fevd(as_svarest(found), n.ahead = 2)$U,
  stream = stats::runif(1),
  stored_bands = cv_irf(stored$found, 2, 20, seed = 1)$lower,
  stored_table = as.data.frame(stored$responses)$upper,
  stored_forecast = predict(stored$model, 3)$point
)
for (result in stored) utils::capture.output(print(result), summary(result))
grDevices::pdf(NULL)
plot(stored$responses)
jsonlite::write_json(lapply(numbers, function(x) as.numeric(unlist(x))), files[2], digits = I(15))
