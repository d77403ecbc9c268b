pair <- diff(canada[, c("e", "U")])

test_that("cases are tidied, and are facets", {
  periods <- cv_over_time(cv_var(pair, 1), breaks = c(1990, 1))
  early <- vars::VAR(window(pair, end = c(1989, 4)), 1)
  expect_numbers(coef(periods)[[1]], t(vars::Bcoef(early)), 1e-6)
  expect_identical(glance(periods)$nobs[1], 38L)
  expect_numbers(tidy(periods, conf.int = TRUE)$conf.low[1:3], confint(early$varresult$e)[, 1])
  skip_if_not_installed("ggplot2")
  responses <- cv_irf(periods, 3, draws = 0)
  picture <- ggplot2::autoplot(responses)
  chosen <- subset(picture$data, case == names(periods)[1] & shock == "e" & response == "U")
  expect_numbers(chosen$y, vars::irf(early, "e", "U", 3, boot = FALSE)$irf$e, 1e-6)
  regrouped <- picture + ggplot2::facet_grid(response ~ shock + case)
  expect_identical(nrow(ggplot2::ggplot_build(regrouped)$layout$layout), 8L)
})

test_that("a threshold VAR's generics are those of its regimes", {
  switching <- cv_threshold_var(pair, 1, "U", threshold = 0)
  low <- which(pair[-83, "U"] <= 0)
  expected <- lm(pair[low + 1, "U"] ~ pair[low, ])
  cells <- paste0("low:U:", c("const", "e.l1", "U.l1"))
  expect_numbers(coef(switching)$low[c(3, 1, 2), "U"], coef(expected), 1e-6)
  expect_numbers(vcov(switching)[cells, cells], vcov(expected), 1e-6)
  expect_numbers(confint(switching, cells), confint(expected), 1e-6)
  expect_numbers(sigma(switching)["low:U"], sigma(expected))
  expect_identical(glance(switching)$threshold, 0)
  expect_output(print(summary(switching)), "The high regime")
  expect_error(update(switching, trend = "both"), "cannot change 'trend'")
})

test_that("R's own values go into the new arguments", {
  by_state <- function(state) {
    suppressWarnings(cv_local_projections(pair, "e", 1, lags = 1, state = state))$on$point
  }
  expect_identical(by_state(pair[, "U"] > 0), by_state(as.vector(pair[, "U"]) > 0))
  rule <- c(U = 1, U.l1 = -0.5)
  held <- cv_counterfactual(model, "e", rule, "U", horizon = 3, draws = 0)$point[, "U", 1]
  expect_numbers(held[-1], 0.5 * held[-4])
})
