# A user's program, written against release 2. It must never be edited.
# Its arguments are a file that this release saved with saveRDS, and where to write its numbers.
library(causalvar)
files <- commandArgs(trailingOnly = TRUE)

set.seed(12)
data <- vars::Canada
model <- cv_var(data, 2)
surprise <- residuals(model)[, "e"] + stats::rnorm(nobs(model), sd = 0.2)
orders <- cv_any_order(model, tiers = list("prod", c("e", "U", "rw")))
proxy <- cv_proxy_svar(model, surprise, "e")
signed <- cv_sign_svar(model, list(demand = c(e = 1, U = -1)), through = 1, draws = 200)
prior <- cv_bvar(data, 2, tightness = 0.3, sum_of_coefficients = FALSE, single_unit_root = FALSE)
named <- cv_name_shocks(cv_svar(model), c(e = "jobs"))
projected <- cv_local_projections(data, "e", horizon = 3, lags = 2)
evidence <- cv_weigh(model)
spread <- cv_connectedness(model, 6)
scores <- cv_backtest(list(plain = model, prior = prior), 2, start = c(1999, 1), draws = 20)
if (!file.exists(files[1])) {
  saveRDS(list(
    orders = orders, proxy = proxy, signed = signed, prior = prior, named = named,
    projected = projected, evidence = evidence, spread = spread, scores = scores
  ), files[1])
}
stored <- readRDS(files[1])

numbers <- list(
  weigh = nrow(as.data.frame(evidence)),
  orders = cv_irf(orders, 3, 20)$upper["3", , ],
  proxy = cv_irf(proxy, 3, 20, size = 1)$lower,
  signs = cv_irf(signed, 3, 50)$upper,
  max_share = cv_max_share(model, "U", 8)$impact,
  prior = cv_forecast(prior, 3, draws = 30)$upper,
  named = cv_irf(named, 2, 0)$point[, , "jobs"],
  projections = projected$stderr,
  connectedness = spread$table,
  backtest = as.data.frame(scores)$rmse,
  refit = coef(cv_refit(model, lags = 1, start = c(1985, 1))),
  gap = coef(cv_var(data, 1, exclude = "1990Q1..1990Q4")),
  scenario = cv_forecast(named, 3, given = list(e = c(962, 963)), shocks = "jobs")$point,
  stream = stats::runif(1),
  stored_orders = cv_irf(stored$orders, 2, 20, seed = 1)$lower,
  stored_proxy = cv_irf(stored$proxy, 2, 20, seed = 1)$lower,
  stored_signs = cv_irf(stored$signed, 2, 50, seed = 1)$lower,
  stored_prior = cv_irf(stored$prior, 2, 20, seed = 1)$lower,
  stored_table = as.data.frame(stored$projected)$upper,
  stored_evidence = as.data.frame(stored$evidence)$probability
)
for (result in stored) utils::capture.output(print(result), summary(result))
grDevices::pdf(NULL)
for (result in stored[c("projected", "evidence", "spread", "scores")]) plot(result)
jsonlite::write_json(lapply(numbers, function(x) as.numeric(unlist(x))), files[2], digits = I(15))
