# The steps of the vignette of vars, each beside our own.

ordered <- canada[, c("prod", "e", "U", "rw")]

test_that("the unit roots and the choice of lags", {
  ours <- function(name, form, lags) {
    table <- cv_unit_roots(ordered, lags = lags, constant = FALSE)$table
    table$adf[table$variable == name & table$form == form]
  }
  adf <- function(x, type, lags) urca::ur.df(x, type, lags)@teststat[1]
  expect_numbers(ours("prod", "level with trend", 2), adf(ordered[, "prod"], "trend", 2))
  expect_numbers(ours("prod", "difference", 1), adf(diff(ordered[, "prod"]), "drift", 1))
  expect_numbers(ours("U", "difference, no constant", 0), adf(diff(ordered[, "U"]), "none", 0))
  best <- cv_select_lags(ordered, max_lags = 8, trend = "both")$best
  expect_numbers(best[c("aic", "hq", "sc", "fpe")], vars::VARselect(ordered, 8, "both")$selection)
})

test_that("the VAR and its diagnostics", {
  for (p in 1:3) {
    ours <- cv_var(ordered, p, trend = "both")
    fit <- vars::VAR(ordered, p, "both")
    outcome <- function(test) test[c("statistic", "parameter", "p.value")]
    expect_numbers(coef(ours), t(vars::Bcoef(fit)), 1e-7)
    expect_numbers(ours$roots, vars::roots(fit))
    expect_numbers(outcome(cv_serial_test(ours, 16)), outcome(vars::serial.test(fit, 16)$serial))
    expect_numbers(outcome(cv_normality_test(ours)), outcome(vars::normality.test(fit)$jb.mul$JB))
    expect_numbers(outcome(cv_arch_test(ours, 5)), outcome(vars::arch.test(fit)$arch.mul))
  }
  expect_numbers(
    cv_stability(ours)$ols_cusum[, "U"], vars::stability(fit)$stability$U$process[-1], 1e-7
  )
  hac <- function(x) sandwich::NeweyWest(x, lag = 3, prewhite = FALSE, adjust = FALSE)
  expect_numbers(
    cv_granger(model, "e", cov = "newey-west", hac_lags = 3)$statistic,
    vars::causality(theirs, "e", vcov. = hac)$Granger$statistic, 1e-5
  )
})

test_that("the rank, the relation and the structural VECM", {
  tests <- urca::ca.jo(ordered, "trace", "trend", 3, "transitory")
  ranks <- cv_johansen(ordered, 3, trend = "restricted_trend")
  expect_numbers(ranks$trace, rev(tests@teststat), 1e-7)
  # urca's table is an older simulation.
  expect_numbers(ranks$trace_critical[, "5%"], rev(tests@cval[, "5pct"]), 0.02)
  expect_equal(ranks$rank, 1)

  wages <- canada[, c("rw", "prod", "e", "U")]
  relation <- suppressWarnings(cv_vecm(wages, 3, rank = 1, trend = "restricted_trend"))
  expected <- urca::cajorls(urca::ca.jo(wages, "trace", "trend", 3, "transitory"), 1)
  expect_numbers(tidy(relation, component = "beta")$estimate, expected$beta, 1e-6)
  expect_numbers(relation$alpha, coef(expected$rlm)[1, ], 1e-6)

  impact <- long_run <- matrix(NA, 4, 4)
  impact[4, 2] <- long_run[1, 2:4] <- long_run[2:4, 4] <- 0
  system <- suppressWarnings(cv_vecm(ordered, 3, rank = 1, trend = "restricted_trend"))
  for (extra in c(NA, 0)) {
    long_run[3, 3] <- extra
    set.seed(1)
    fit <- suppressWarnings(vars::SVEC(tests, long_run, impact, r = 1, lrtest = !is.na(extra)))
    ours <- cv_svar(system, b = impact, long_run = long_run)
    expect_numbers(ours$impact, fit$SR, 1e-5)
    expect_numbers(ours$long_run, fit$LR, 1e-5)
    expect_numbers(vars::fevd(ours, 48)$U, vars::fevd(fit, 48)$U, 1e-5)
    paths <- function(x) vars::irf(x, response = "U", n.ahead = 48, boot = FALSE)$irf
    expect_numbers(paths(ours), paths(fit), 1e-5)
  }
  expect_numbers(ours$overid$statistic, fit$LRover$statistic, 1e-5)
})
