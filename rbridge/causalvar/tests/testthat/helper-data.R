canada <- vars::Canada
model <- cv_var(canada, lags = 2)
theirs <- vars::VAR(canada, p = 2)

expect_numbers <- function(actual, expected, tolerance = 1e-8) {
  testthat::expect_equal(as.vector(unlist(actual)), as.vector(unlist(expected)), tolerance = tolerance)
}
