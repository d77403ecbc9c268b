test_that("every kind of table gives the same dated model", {
  quarters <- zoo::as.yearqtr(time(canada))
  values <- as.data.frame(canada)
  tables <- list(
    zoo::zoo(values, quarters),
    xts::xts(values, quarters),
    data.frame(when = zoo::as.Date(quarters), values),
    tibble::tibble(date = as.character(quarters), values),
    `rownames<-`(values, format(quarters, "%YQ%q"))
  )
  for (table in tables) {
    fit <- cv_var(table, 2)
    expect_identical(coef(fit), coef(model))
    expect_equal(tsp(residuals(fit)), c(1980.5, 2000.75, 4))
  }
  expect_identical(coef(cv_var(as.matrix(values), 2)), coef(model))
  expect_identical(cv_var(canada[, "U"], 1)$nobs, 83L)
})

test_that("a missing integer is missing, and not a huge number", {
  counts <- data.frame(a = as.integer(canada[, 1] * 10), b = as.integer(canada[, 4] * 10))
  counts$a[40] <- NA
  expect_error(cv_var(counts, 1), "'a'", class = "cv_data_error")
})

test_that("NA marks a free cell, in a logical matrix too", {
  b <- matrix(NA, 4, 4)
  b[upper.tri(b)] <- FALSE
  expect_numbers(cv_svar(model, b = b)$impact, vars::Psi(theirs, 1)[, , 1])
})

test_that("a fitted vars model goes wherever a model does", {
  expected <- vars::causality(theirs, "e")$Granger[c("statistic", "parameter")]
  expect_numbers(cv_granger(theirs, "e")[c("statistic", "df")], expected)
  terms <- vars::VAR(canada[, 1:3], 2, "both", season = 4, exogen = canada[, 4, drop = FALSE])
  expect_numbers(cv_irf(terms, 4, draws = 0)$point, aperm(vars::Psi(terms, 4), c(3, 1, 2)))
  subset <- vars::restrict(theirs)
  expect_numbers(cv_forecast(subset, 3)$point[, "U"], predict(subset, n.ahead = 3)$fcst$U[, 1])
  expect_numbers(cv_irf(vars::BQ(theirs), 0, draws = 0)$point, vars::BQ(theirs)$B)
})

test_that("a ca.jo brings its data and settings", {
  tests <- urca::ca.jo(canada, "trace", "trend", K = 3, spec = "transitory")
  expect_numbers(cv_johansen(tests)$trace, rev(tests@teststat), 1e-7)
  expect_numbers(cv_vecm(tests, rank = 1)$beta, urca::cajorls(tests, 1)$beta, 1e-6)
  levels <- vars::vec2var(tests, 1)
  expect_numbers(cv_irf(levels, 3, draws = 0)$point, aperm(vars::Psi(levels, 3), c(3, 1, 2)), 1e-6)
  expect_s3_class(cv_fevd(tests), "cv_variance_shares")
})

test_that("set.seed() governs the draws", {
  lower <- function(seed) {
    set.seed(seed)
    cv_irf(model, 2, draws = 20)$lower
  }
  expect_identical(lower(1), lower(1))
  expect_false(identical(lower(1), lower(2)))
})

test_that("row indices count from 1, and give vars' own bands", {
  set.seed(7)
  rows <- t(replicate(10, sample.int(82, replace = TRUE)))
  expected <- vars::irf(theirs, n.ahead = 3, runs = 10, seed = 7)
  expect_numbers(cv_irf(model, 3, indices = rows)$lower[, , "rw"], expected$Lower$rw, 1e-7)
})

test_that("one name or several, and dates as R writes them", {
  found <- cv_discover(model, tiers = list("U", c("e", "prod", "rw")))
  expect_identical(found$order[1], "U")
  expect_length(cv_check_chain(model, list("prod", c("e", "U", "rw")))$chain, 2)
  dates <- list("1990Q1", c(1990, 1), zoo::as.yearqtr(1990), as.Date("1990-01-01"))
  statistics <- vapply(dates, function(date) cv_chow_test(model, date)$statistic, 0)
  expect_length(unique(statistics), 1)
})

test_that("a correlation matrix is a source", {
  table <- cv_partial_correlations(cor(residuals(model))[1:3, 1:3], nobs = 82)$table
  inverse <- solve(cor(residuals(model))[1:3, 1:3])
  expect_numbers(sort(table$rho), sort(-cov2cor(inverse)[upper.tri(inverse)]))
})

test_that("names cross both ways unchanged, and are never run", {
  names <- c("real gdp", "caf\u00e9 \u7269\u4fa1", "`); stop(\"run\") #", "it's \\ TRUE")
  fit <- cv_var(`colnames<-`(canada, names), 2)
  expect_identical(colnames(coef(fit)), names)
  expect_identical(dimnames(cv_irf(fit, 1, draws = 0)$point)[[3]], names)
  expect_identical(cv_granger(fit, names[3])$statistic, cv_granger(model, "rw")$statistic)
  found <- cv_svar(fit, parents = setNames(list(names[2]), names[3]))
  expect_identical(found$parents[[names[3]]], names[2])
  expect_numbers(vars::Bcoef(as_varest(fit)), vars::Bcoef(theirs))
})

test_that("names on a restriction decide where it applies", {
  by_place <- cv_vecm(canada, 2, rank = 1, alpha = c(NA, NA, 0, NA))$overid$statistic
  named <- c(rw = 0, e = NA, prod = NA, U = NA)
  for (alpha in list(named, cbind(named), matrix(named, dimnames = list(names(named), NULL)))) {
    expect_identical(cv_vecm(canada, 2, rank = 1, alpha = alpha)$overid$statistic, by_place)
  }
  b <- ifelse(lower.tri(diag(4), diag = TRUE), NA, 0)
  colnames(b) <- colnames(canada)
  expect_numbers(cv_svar(model, b = b[4:1, 4:1])$impact, vars::Psi(theirs, 1)[, , 1])
})

test_that("a structural VECM comes across, and a shock whose sign is loose warns", {
  ordered <- canada[, c("prod", "e", "U", "rw")]
  tests <- urca::ca.jo(ordered, ecdet = "trend", K = 3, spec = "transitory")
  impact <- long_run <- matrix(NA, 4, 4)
  impact[4, 2] <- long_run[1, 2:4] <- long_run[2:4, 4] <- 0
  set.seed(1)
  fit <- vars::SVEC(tests, long_run, impact, r = 1, lrtest = FALSE)
  expect_warning(responses <- cv_irf(fit, 1, draws = 100), "'U' points the other way")
  expect_numbers(responses$point[1, , ], fit$SR, 1e-4)
})

test_that("a factor in exog becomes dummies", {
  quarter <- factor(cycle(canada), 1:5)
  expected <- coef(lm(canada[-1, "e"] ~ canada[-84, ] + quarter[-1]))[c(2:5, 1, 6:8)]
  for (exog in list(quarter, data.frame(quarter), list(quarter = quarter))) {
    expect_numbers(coef(cv_var(canada, 1, exog = exog))[, "e"], expected, 1e-7)
  }
})

test_that("a ts of any frequency keeps its times, and exog is matched by them", {
  for (frequency in c(2, 7, 52, 365.25)) {
    series <- ts(unclass(canada), 2000, frequency = frequency)
    longer <- ts(sin(-1:84), 2000 - 2 / frequency, frequency = frequency)
    fit <- cv_var(series, 1, exog = longer)
    expect_numbers(coef(fit), coef(cv_var(canada, 1, exog = sin(1:84))))
    expect_equal(tsp(residuals(fit)), tsp(series) + c(1 / frequency, 0, 0))
  }
  weekly <- cv_var(ts(unclass(canada), 2000, frequency = 52), 2)
  expect_equal(
    cv_chow_test(weekly, c(2000, 41))$statistic, cv_chow_test(model, c(1990, 1))$statistic
  )
  expect_numbers(
    coef(cv_var(ts(unclass(canada)), 1, exog = lag(ts(sin(1:84))))),
    coef(cv_var(unclass(canada)[1:83, ], 1, exog = sin(2:84)))
  )
})

test_that("a name on a lone number counts only where a name can", {
  expect_identical(cv_var(canada, vars::VARselect(canada)$selection["HQ(n)"])$lags, 2L)
  recursive <- cv_svar(model, order = model$names)
  turned <- cv_name_shocks(recursive, anchors = list(e = c(U = 1)))
  expect_numbers(turned$impact[, "e"], -recursive$impact[, "e"])
})

test_that("residuals across a gap are not a ts", {
  rows <- rownames(residuals(cv_var(canada, 1, exclude = c(1990, 1))))
  expect_identical(rows[39:40], c("1989Q4", "1990Q3"))
})
