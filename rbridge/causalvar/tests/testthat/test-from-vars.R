test_that("an object whose numbers the refit does not give warns, and says by how much", {
  edited <- theirs
  edited$varresult$e$coefficients["prod.l1"] <- 0
  expect_warning(
    responses <- cv_irf(edited, 1, draws = 0), "'prod.l1' in 'e' is 0.1673, not 0",
    class = "cv_warning"
  )
  expect_match(responses$notes, "fitted again", all = FALSE)
  tests <- urca::ca.jo(canada[, 4:1], spec = "transitory")
  tests@V[, 1] <- c(1, -1, 0, 0)
  expect_warning(cv_fevd(vars::vec2var(tests, 1)), "vec2var was fitted again")
  b <- ifelse(lower.tri(diag(4), diag = TRUE), NA, 0)
  early <- suppressWarnings(vars::SVAR(theirs, "scoring", Bmat = b, max.iter = 2))
  expect_warning(cv_fevd(early), "impact by up to")
  expect_no_warning(cv_fevd(vars::restrict(theirs)))
})

test_that("an SVAR without standard errors comes across", {
  b <- diag(NA, 4)
  b[4, 1] <- NA
  direct <- vars::SVAR(
    theirs, "direct", Bmat = b, start = c(0.4, -0.2, 0.6, 0.8, 0.2), method = "BFGS"
  )
  ours <- suppressWarnings(cv_irf(direct, 0, draws = 0))
  expect_numbers(ours$point, vars::SVAR(theirs, "scoring", Bmat = b)$B, 1e-6)
})

test_that("a test of urca comes across as the restricted model", {
  for (spec in c("transitory", "longrun")) {
    tests <- urca::ca.jo(canada, "trace", "const", 3, spec, 4, cbind(wave = sin(1:84)))
    restricted <- urca::blrtest(tests, diag(5)[, -2], 2)
    ours <- suppressWarnings(cv_vecm(restricted))
    expect_equal(ours$rank, 2)
    expect_numbers(ours$overid$statistic, restricted@teststat, 1e-5)
    expect_numbers(
      as.matrix(ours$alpha) %*% t(ours$beta), restricted@W[, 1:2] %*% t(restricted@V[, 1:2]), 1e-4
    )
  }
  expect_error(cv_vecm(urca::bh5lrtest(tests, c(1, -1, 0, 0, 0), 2)), "blrtest", class = "cv_error")
})

test_that("update() of a varest keeps its data, or refuses", {
  y <- canada[1:30, ]
  expect_numbers(vars::Bcoef(update(as_varest(model), p = 3)), vars::Bcoef(vars::VAR(canada, 3)))
  expect_error(update(as_varest(cv_restrict(model)), p = 3), "restricted", class = "cv_error")
})

test_that("a FIML varest has FIML's standard errors, and comes back", {
  subset <- cv_restrict(model, estimator = "fiml")
  fit <- as_varest(subset)
  expect_numbers(do.call(rbind, coef(fit))[, 2], tidy(subset)$std.error)
  expect_identical(cv_fevd(fit)$point, cv_fevd(subset)$point)
})

test_that("Blanchard and Quah's model goes both ways", {
  structural <- cv_svar(model, long_run = TRUE)
  fit <- as_svarest(structural)
  expect_numbers(fit$LRIM, vars::BQ(theirs)$LRIM, 1e-7)
  expect_identical(fit$type, "Blanchard-Quah")
  expect_identical(cv_fevd(fit)$point, cv_fevd(structural)$point)
})

test_that("a VECM becomes a vec2var", {
  system <- suppressWarnings(cv_vecm(canada, 2, rank = 1))
  expected <- vars::vec2var(urca::ca.jo(canada, spec = "transitory"), 1)
  expect_numbers(predict(as_vec2var(system))$fcst, predict(expected)$fcst, 1e-6)
  restricted <- suppressWarnings(
    cv_vecm(canada, 3, trend = "restricted_trend", season = 4, alpha = c(NA, 0, NA, NA))
  )
  expect_warning(fit <- as_vec2var(restricted), "restrictions")
  expect_numbers(predict(fit, n.ahead = 5)$fcst$U[, 3], predict(restricted, 5)$upper[, "U"], 1e-6)
  expect_error(as_vec2var(model), "VECM", class = "cv_model_error")
  expect_error(as_varest(cv_var(canada, 1, exclude = "1990Q1")), "excluded", class = "cv_error")
})
