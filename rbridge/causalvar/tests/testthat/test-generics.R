test_that("summary has each equation's fit, as vars has it", {
  ours <- summary(model, equation = "U")
  expected <- summary(theirs)
  measures <- c("sigma", "r.squared", "adj.r.squared")
  expect_numbers(ours$equations[measures], expected$varresult$U[measures])
  expect_numbers(ours$correlation, expected$corres)
  expect_identical(unique(ours$table$equation), "U")
  expect_output(print(ours), "R-squared: 0.9726")
  expect_numbers(sigma(model), lapply(theirs$varresult, sigma))
  expect_error(summary(model, equation = "u"), "'U'", class = "cv_model_error")
})

test_that("update changes what is named, and nothing else", {
  seasonal <- cv_var(canada, 2, season = 4)
  expect_numbers(coef(update(seasonal, lags = 3)), t(vars::Bcoef(vars::VAR(canada, 3, season = 4))))
  expected <- vars::VAR(window(canada, 1985), 2, "both", season = 4)
  expect_numbers(
    coef(update(seasonal, trend = "both", start = c(1985, 1))), t(vars::Bcoef(expected))
  )
  expect_error(update(model, p = 3), "lags", class = "cv_model_error")
  expect_error(update(cv_restrict(model), trend = "both"), "cannot change 'trend'")
})

test_that("anova is the likelihood-ratio test on the shared rows", {
  short <- vars::VAR(canada[-1, ], 1)
  table <- anova(update(model, lags = 1), model)
  expect_numbers(table$Chisq[1], 2 * (logLik(theirs) - logLik(short)))
  expect_equal(table$Df[1], 16)
})

test_that("augment, simulate and predict keep the dates", {
  rows <- augment(model, dates = TRUE)
  expect_numbers(rows$.resid, residuals(theirs))
  expect_numbers(rows$value, canada[-(1:2), ])
  expect_identical(range(rows$date), as.Date(c("1980-07-01", "2000-10-01")))
  set.seed(3)
  stream <- .Random.seed
  samples <- simulate(model, 2, seed = 1)
  expect_identical(.Random.seed, stream)
  expect_identical(dim(samples$sim_2), c(82L, 4L))
  expect_identical(samples, simulate(model, 2, seed = 1))
  expect_false(identical(samples$sim_1, samples$sim_2))
  ahead <- predict(model, 1, newdata = window(canada, end = c(1989, 4)))$point
  expect_numbers(ahead, window(fitted(model), c(1990, 1), c(1990, 1)))
  wave <- cbind(wave = sin(1:86))
  expected <- vars::VAR(canada, 1, exogen = cbind(wave = sin(1:84)))
  fit <- cv_var(canada, 1, exog = head(wave, 84))
  expect_numbers(
    predict(fit, newdata = cbind(wave = wave[85:86]))$point[, "U"],
    predict(expected, n.ahead = 2, dumvar = cbind(wave = wave[85:86]))$fcst$U[, 1]
  )
})

test_that("vars' generics take a model", {
  expect_equal(
    vars::irf(model, "e", c("U", "rw"), 3, boot = FALSE)$irf$e[, "U"],
    vars::irf(theirs, "e", c("U", "rw"), 3, boot = FALSE)$irf$e[, "U"]
  )
  expect_numbers(vars::fevd(model, 4), vars::fevd(theirs, 4))
  expect_s3_class(vars::fevd(model), "varfevd")
})

test_that("coeftest and modelsummary take a model", {
  skip_if_not_installed("modelsummary")
  expect_numbers(lmtest::coeftest(model)[1:9, ], lmtest::coeftest(theirs$varresult$e)[, ])
  long <- modelsummary::modelsummary(list(a = model), output = "data.frame")
  wide <- modelsummary::modelsummary(model, output = "data.frame", shape = term ~ equation)
  expect_identical(long$a[1:2], c("1.638", "(0.150)"))
  expect_identical(wide[[grep("U$", names(wide))]][1:2], c("-0.581", "(0.116)"))
})

test_that("tidy gives more on request, and ignores what it does not know", {
  expect_identical(tidy(model, vcov = NULL, exponentiate = FALSE), tidy(model))
  responses <- cv_irf(model, 2, draws = 100, level = c(0.9, 0.5))
  long <- tidy(responses, long = TRUE, shock = "e", response = "U")
  expect_equal(long$level, rep(c(0.9, 0.5), each = 3))
  expect_numbers(long$conf.high[4:6], responses$bands[["0.5"]][[2]][, "U", "e"])
  expect_numbers(confint(responses, "e:U:1"), c(responses$lower[2, 4, 1], responses$upper[2, 4, 1]))
  expect_identical(tidy(predict(model, 1), dates = TRUE)$date[1], as.Date("2001-01-01"))
  a <- diag(c(NA, NA, NA, NA))
  a[4, 1] <- NA
  cells <- tidy(cv_svar(model, a = a), component = "structural")
  expected <- vars::SVAR(theirs, "scoring", Amat = a)
  free <- cells[cells$component == "a" & !is.na(cells$std.error), c("estimate", "std.error")]
  expect_numbers(free, c(expected$A[is.na(a)], expected$Ase[is.na(a)]), 1e-6)
})

test_that("a test is an htest", {
  test <- cv_granger(model, "e")
  expect_s3_class(test, "htest")
  parts <- c("statistic", "parameter", "p.value")
  expect_numbers(test[parts], vars::causality(theirs, "e")$Granger[parts], 1e-7)
  expect_named(glance(test), c("name", "null", "statistic", "p.value"))
})

test_that("vars' spellings get ours", {
  expect_error(cv_var(canada, p = 2, type = "both"), "here is lags.*here is trend")
  expect_error(cv_var(canada, exogen = canada), "here is exog")
  expect_error(cv_var(canada, "AIC"), "'aic'")
  expect_error(cv_irf(model, n.ahead = 2, ci = 0.9, impulse = "e"), "horizon.*level.*shock = ")
  expect_error(cv_irf(model, boot = FALSE), "here is draws")
  expect_error(cv_analyze(canada, p = 2), "here is lags")
  expect_identical(cv_irf(model, 1, draws = 0, p = FALSE), cv_irf(model, 1, draws = 0))
})

test_that("knitr shows tables, in which names stay text", {
  skip_if_not_installed("knitr")
  odd <- cv_var(`colnames<-`(canada, c("<b>", "a|b", "*c*", "$d$")), 1)
  page <- knitr::knit(text = c("```{r, echo = FALSE}", "odd", "```"), quiet = TRUE)
  expect_match(page, "| \\<b\\> | a\\|b | \\*c\\* | \\$d\\$ |", fixed = TRUE)
})

test_that("sandwich's errors are those that vars gets, and a restricted model is refused", {
  skip_if_not_installed("lmtest")
  ours <- lmtest::coeftest(model, vcov. = sandwich::vcovHC)
  expect_numbers(ours["U:e.l1", ], lmtest::coeftest(theirs, vcov. = sandwich::vcovHC)["U:e.l1", ])
  expect_error(lmtest::coeftest(cv_restrict(model), vcov. = sandwich::vcovHC), "unrestricted")
})

test_that("one equation's summary has no other, and a range does not pass for a path", {
  expect_length(grep("^prod.l1", capture.output(summary(model, equation = "U"))), 1)
  expect_warning(vars::irf(cv_any_order(model), boot = FALSE), "range")
  expect_numbers(cv_forecast(model, 1, given = c(U = 7))$point[, "U"], 7)
})
