equation <- lm(U ~ . - 1, theirs$datamat[-(1:3)])

cell <- function(table, term, column = 4) table[[column]][table$term == term]

test_that("modelsummary takes robust errors, a component and projections", {
  skip_if_not_installed("modelsummary")
  shown <- function(x, ...) {
    modelsummary::modelsummary(x, "data.frame", fmt = 6, gof_map = NA, ...)
  }
  robust <- sqrt(sandwich::vcovHC(equation, "HC3")["e.l1", "e.l1"])
  expect_identical(cell(shown(model, vcov = "HC3"), "U \u00d7 e.l1")[2], sprintf("(%.6f)", robust))
  impact <- t(chol(summary(theirs)$covres))["U", "e"]
  found <- shown(cv_svar(model, order = colnames(canada)), component = "impact")
  expect_identical(cell(found, "impact \u00d7 U \u00d7 e")[1], sprintf("%.6f", impact))
  paths <- cv_local_projections(canada, "e", 1, lags = 1)
  wide <- shown(paths, shape = term ~ response)
  expect_identical(cell(wide, "h1", ncol(wide))[1], sprintf("%.6f", paths$point[2, "U", 1]))
})

test_that("sandwich's estimators keep the order of vcov", {
  skip_if_not_installed("sandwich")
  expect_numbers(sandwich::vcovHC(model)[28:36, 28:36], sandwich::vcovHC(equation), 1e-6)
  hac <- function(x) sandwich::NeweyWest(x, 2, prewhite = FALSE)
  expect_numbers(tidy(model, vcov = hac)$std.error[28:36], sqrt(diag(hac(equation))), 1e-6)
})

test_that("linearHypothesis is lm's within an equation", {
  skip_if_not_installed("car")
  expect_equal(df.residual(model), df.residual(equation))
  ours <- car::linearHypothesis(model, c("U:e.l1 = 0", "U:rw.l2 = U:prod.l1"))
  expected <- car::linearHypothesis(equation, c("e.l1 = 0", "rw.l2 = prod.l1"))
  expect_numbers(ours[2, ], expected[2, names(ours)], 1e-6)
})

test_that("forecast gives what it gives for vars", {
  skip_if_not_installed("forecast")
  ours <- forecast::forecast(model, h = 3)$forecast$U
  expected <- forecast::forecast(theirs, h = 3)$forecast$U
  for (part in c("mean", "lower", "upper")) expect_equal(ours[[part]], expected[[part]])
})

test_that("tidy lists each matrix once", {
  cells <- tidy(cv_svar(model, long_run = TRUE), component = "structural")
  expect_identical(anyDuplicated(split(cells$estimate, cells$component)), 0L)
})
