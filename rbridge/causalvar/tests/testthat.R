library(testthat)
library(causalvar)

if (causalvar:::examples_can_run()) {
  test_check("causalvar")
} else {
  message("The tests need vars, and a Python with causalvar.")
}
