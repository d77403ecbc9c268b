library(testthat)
library(causalvar)

test_check("causalvar")
