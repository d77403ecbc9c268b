skip_if_not_installed("tsDyn")

yields <- ts(tsDyn::zeroyld, start = c(1951, 1), frequency = 12)

tvar <- function(...) tsDyn::TVAR(yields, lag = 2, trace = FALSE, ...)

test_that("a TVAR keeps its threshold, coefficients and dates", {
  theirs <- tvar()
  expect_no_warning(ours <- cv_refit(theirs))
  expect_equal(ours$threshold, theirs$model.specific$Thresh)
  expect_equal(
    as.matrix(ours$regimes$high$coef)[c(5, 1:4), ], t(theirs$coefficients$Bup),
    ignore_attr = TRUE
  )
  expect_equal(start(ours$resid), c(1951, 3))
  expect_no_warning(given <- cv_refit(tvar(gamma = 7, mTh = 2, thDelay = 2, include = "both")))
  expect_equal(given$threshold, 7)
  responses <- cv_irf(theirs, 4, size = -1, draws = 0)
  expect_equal(responses$high$point[1, 1, 1], -1)
})

test_that("an edited TVAR is noticed, and one of another kind is refused by name", {
  edited <- tvar()
  edited$coefficients$Bup[1, 2] <- edited$coefficients$Bup[1, 2] + 1e-5
  expect_warning(cv_forecast(edited, 1), "differ")
  expect_error(cv_forecast(tvar(thVar = yields[, 1] - yields[, 2]), 1), "thVar")
  expect_error(cv_forecast(tvar(commonInter = TRUE), 1), "share")
})

test_that("a VECM of tsDyn has its own residuals", {
  cases <- list(
    list(),
    list(estim = "ML"),
    list(estim = "ML", LRinclude = "const", include = "none"),
    list(estim = "ML", LRinclude = "trend"),
    list(LRinclude = "const", include = "none"),
    list(estim = "ML", include = "both", exogen = cbind(wave = sin(seq_len(nrow(yields))))),
    list(beta = 1)
  )
  for (options in cases) {
    theirs <- do.call(tsDyn::VECM, c(list(yields, lag = 1), options))
    expect_no_warning(ours <- cv_refit(theirs))
    expect_equal(as.vector(ours$resid), as.vector(theirs$residuals), tolerance = 1e-6)
  }
})
