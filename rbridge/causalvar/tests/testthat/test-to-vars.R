seeded_rows <- function(runs, seed) {
  set.seed(seed)
  t(replicate(runs, sample.int(82, replace = TRUE)))
}

test_that("a VAR becomes the varest that vars would have made", {
  fit <- as_varest(cv_var(canada, 2, trend = "both", season = 4))
  expected <- vars::VAR(canada, 2, "both", season = 4)
  expect_identical(class(fit), "varest")
  expect_numbers(predict(fit)$fcst, predict(expected)$fcst)
  bands <- function(x) vars::irf(x, runs = 3, seed = 1)$Upper
  expect_numbers(bands(fit), bands(expected))
})

test_that("vars' bootstrap keeps the restrictions and the estimator", {
  mask <- abs(model$tvalues) > 1 | row(model$coef) == 9
  subset <- cv_restrict(model, mask = mask, estimator = "egls")
  fit <- as_varest(subset)
  expect_numbers(vars::Bcoef(fit), t(coef(subset)))
  expect_numbers(predict(fit, n.ahead = 2)$fcst$U[, 1], predict(subset, 2)$point[, "U"])
  expected <- cv_irf(subset, 3, indices = seeded_rows(5, 1))
  expect_numbers(vars::irf(fit, n.ahead = 3, runs = 5, seed = 1)$Lower, expected$lower, 1e-6)
})

test_that("structural models keep their responses, shares and bands", {
  a <- diag(4)
  a[4, 1] <- a[2, 3] <- NA
  models <- list(
    cv_svar(model, order = c("U", "e", "rw", "prod")),
    cv_svar(model, a = a, b = diag(NA, 4)),
    cv_svar(model, long_run = TRUE),
    suppressWarnings(cv_discover(model))
  )
  for (structural in models) {
    fit <- as_svarest(structural)
    rows <- seeded_rows(4, 2)
    expected <- suppressWarnings(cv_irf(structural, 3, indices = rows, reselect = FALSE))
    drawn <- vars::irf(fit, n.ahead = 3, runs = 4, seed = 2)
    expect_numbers(drawn$irf, expected$point)
    expect_numbers(drawn$Upper, expected$upper, 1e-6)
    expect_numbers(vars::fevd(fit, 5)$U, cv_fevd(structural, 5)$point[, "U", ])
    expect_output(print(summary(fit)), "Estimated (A|contemporaneous impact) matrix")
  }
})

test_that("responses become a varirf that vars prints and plots", {
  responses <- as_varirf(cv_irf(model, 4, draws = 20, level = 0.9))
  expected <- vars::irf(theirs, n.ahead = 4, runs = 2, ci = 0.9)
  fields <- c("irf", "impulse", "ci", "ortho")
  expect_equal(responses[fields], expected[fields])
  expect_output(print(responses), "Lower Band")
  pdf(NULL)
  on.exit(dev.off())
  expect_no_error(plot(responses))
})

test_that("a model whose covariance vars would change is refused", {
  expect_error(as_varest(cv_vecm(canada, 2, rank = 1)), "as_svarest", class = "cv_model_error")
})

test_that("shocks that are not identified never pass for an svarest's", {
  for (partial in list(cv_max_share(model, "e", 4), cv_any_order(model))) {
    expect_error(as_svarest(partial), "vars::irf", class = "cv_model_error")
  }
})
