test_that("rows that moved on the way in fail the cross-check", {
  pair <- canada[, c("rw", "U")]
  wave <- ts(cbind(wave = sin(1:90)), 1979, frequency = 4)
  expect_no_warning(plain <- cv_var(pair, 1, exog = wave))
  honest <- encode_rows
  # As if a series' start were misread by one period.
  local_mocked_bindings(encode_rows = function(x) {
    honest(if (NCOL(x) == 1) stats::lag(x, -1) else x)
  })
  expect_warning(moved <- cv_var(pair, 1, exog = wave), "exog as R holds it: at 1980Q1, 'wave'")
  expect_identical(cv_crosscheck(cv_fevd(moved, 2))$verdict, "failed")
  suppressWarnings(
    expect_warning(cv_proxy_svar(plain, wave, "U"), "instrument as R holds it"), "cv_warning"
  )
  local_mocked_bindings(encode_table = local({
    table <- encode_table
    function(x) {
      x[["U"]] <- x[["U"]][c(1, 1:83)]
      table(x)
    }
  }), encode_rows = honest)
  frame <- as.data.frame(pair)
  for (data in list(frame, cbind(frame, on = as.Date("2001-01-01") + 0:83))) {
    expect_warning(cv_var(data, 1), "data as R holds it")
  }
})

test_that("a varest that was edited in the fifth digit fails the cross-check", {
  edited <- vars::VAR(canada[, c("rw", "U")], 1)
  edited$varresult$U$coefficients["U.l1"] <- edited$varresult$U$coefficients["U.l1"] + 1e-5
  expect_warning(check <- cv_crosscheck(edited), "differ from its own")
  expect_identical(check$verdict, "failed")
})
