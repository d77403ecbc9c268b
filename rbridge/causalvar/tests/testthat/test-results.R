test_that("R's generics give what they give for vars", {
  expect_numbers(coef(model), t(vars::Bcoef(theirs)))
  expect_numbers(residuals(model), residuals(theirs))
  expect_numbers(fitted(model), fitted(theirs))
  expect_numbers(logLik(model), logLik(theirs))
  expect_equal(nobs(model), theirs$obs)
  expect_numbers(vcov(model)[1:9, 1:9], vcov(theirs$varresult$e))
  expect_numbers(confint(model, level = 0.9)[1:9, ], confint(theirs$varresult$e, level = 0.9))
  ahead <- predict(model, n.ahead = 3)
  expect_numbers(ahead$upper[, "U"], predict(theirs, n.ahead = 3)$fcst$U[, "upper"])
  expect_equal(start(ahead$point), c(2001, 1))
})

test_that("results tidy, print and summarise", {
  expect_named(tidy(model), c("equation", "term", "estimate", "std.error", "statistic", "p.value"))
  expect_equal(glance(model)$logLik, model$loglik)
  expect_equal(glance(cv_granger(model, "e"))$p.value, cv_granger(model, "e")$pvalue)
  responses <- cv_irf(model, 3, draws = 20, level = c(0.9, 0.5))
  table <- as.data.frame(responses, shock = "e", response = "U")
  expect_numbers(table$upper_50, responses$bands[["0.5"]][[2]][, "U", "e"])
  expect_output(print(responses), "cv_discover")
  expect_output(print(summary(model)), "Std. Error")
  expect_match(cv_to_latex(responses, horizons = c(0, 3), digits = 1), "toprule")
})

test_that("a saved result works in a new R process", {
  file <- tempfile(fileext = ".rds")
  found <- cv_discover(model)
  saveRDS(found, file)
  code <- "x <- readRDS(commandArgs(TRUE))
    saveRDS(causalvar::cv_irf(x$general, 2, draws = 9, seed = 1), commandArgs(TRUE))"
  script <- tempfile(fileext = ".R")
  writeLines(code, script)
  expect_identical(system2(file.path(R.home("bin"), "Rscript"), shQuote(c(script, file))), 0L)
  expect_identical(readRDS(file), cv_irf(model, 2, draws = 9, seed = 1))
})

test_that("errors and warnings are R conditions in R's spelling", {
  fault <- expect_error(cv_irf(as.data.frame(canada)), "cv_var", class = "cv_model_error")
  expect_no_match(conditionMessage(fault), "Traceback|py_last_error")
  expect_error(cv_irf(model, orthogonal = "yes"), "TRUE or FALSE", class = "cv_error")
  expect_error(cv_granger(model), "cause is missing", class = "cv_model_error")
  expect_error(cv_granger(model, "True"), "'True'")
  expect_warning(cv_irf(model, draws = 9, bootstrap = "wild"), "wild", class = "cv_warning")
})

test_that("a version mismatch is a clear error", {
  local_mocked_bindings(package_version_text = function() "0.0.0")
  expect_error(cv_var(canada), "version 0.0.0.*install-r", class = "cv_version_error")
  expect_output(expect_false(cv_doctor()), "version 0.0.0")
})

test_that("plots draw on a small device and leave its settings alone", {
  found <- cv_discover(model)
  results <- list(
    model, found, cv_irf(found, draws = 9), cv_fevd(model), predict(model), cv_stability(model),
    cv_geweke(model, "e", "U"), cv_independence_graph(model, lagged = TRUE), cv_select_lags(canada)
  )
  for (result in results) {
    file <- tempfile(fileext = ".pdf")
    pdf(file, 4, 3, compress = FALSE)
    before <- par("mfrow", "mar", "cex")
    plot(result)
    expect_identical(par("mfrow", "mar", "cex"), before)
    dev.off()
    expect_gt(sum(grepl(" l$", readLines(file, warn = FALSE), useBytes = TRUE)), 10)
  }
  expect_error(plot(cv_granger(model, "e")), "no picture", class = "cv_model_error")
})
