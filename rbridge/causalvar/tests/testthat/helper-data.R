canada <- vars::Canada
model <- cv_var(canada, lags = 2)
theirs <- vars::VAR(canada, p = 2)

expect_numbers <- function(actual, expected, tolerance = 1e-8) {
  numbers <- function(x) as.vector(unlist(x))
  testthat::expect_equal(numbers(actual), numbers(expected), tolerance = tolerance)
}
