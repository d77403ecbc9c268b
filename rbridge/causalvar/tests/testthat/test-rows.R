undated <- as.data.frame(canada)

test_that("rows count from 1, in arguments and in messages", {
  spoiled <- undated
  spoiled[40, "U"] <- 50
  kept <- setdiff(2:84, 40:41)
  expected <- coef(lm(spoiled$U[kept] ~ as.matrix(spoiled[kept - 1, ])))[-1]
  file <- tempfile(fileext = ".csv")
  write.csv(spoiled, file, row.names = FALSE)
  for (data in list(spoiled, as.matrix(spoiled), ts(spoiled), as.list(spoiled), file)) {
    fit <- cv_var(data, 1, exclude = 40)
    expect_numbers(fit$coef[1:4, "U"], expected, 1e-6)
    expect_identical(rownames(fit$resid), as.character(kept))
  }
  expect_identical(cv_var(undated, 1, exclude = c(40, 41))$nobs, 80L)
  expect_identical(cv_transform(undated, start = 5, end = 9)$U, undated$U[5:9])
  expect_identical(rownames(cv_var(cv_transform(undated, diff = "all"), 1)$resid)[1], "3")
  spoiled[40, "U"] <- NA
  expect_error(cv_var(spoiled, 1), "no value in row 40\\.")
})

test_that("every class of series keeps its index", {
  set.seed(1)
  y <- matrix(rnorm(120), 60, dimnames = list(NULL, c("a", "b")))
  z <- rnorm(60)
  expected <- coef(lm(y[-1, 1] ~ y[-60, ] + z[-60]))[[4]]
  for (start in c(1, 1950)) {
    for (as_class in list(identity, zoo::as.zoo)) {
      lagged <- as_class(stats::lag(ts(z, start), -1))
      fit <- cv_var(as_class(ts(rbind(0, y), start - 1)), 1, exog = lagged)
      expect_numbers(fit$coef["x1", "a"], coef(lm(y[3:60, 1] ~ y[2:59, ] + z[2:59]))[[4]])
      plain <- cv_var(as_class(ts(y, start)), 1)
      expect_numbers(
        cv_proxy_svar(plain, lagged, "a")$impact, cv_proxy_svar(plain, c(NA, z[-60]), "a")$impact
      )
    }
  }
  expect_error(cv_var(zoo::as.zoo(ts(y, 1950))[-(20:29), ], 1), "no row for 1969")
  shuffled <- data.frame(z = c(NA, z[-60]))[sample(60), , drop = FALSE]
  shuffled["1", "z"] <- 0
  expect_numbers(cv_var(as.data.frame(y), 1, exog = shuffled)$coef["z", "a"], expected)
})

test_that("each container, zone and row order gives the same model", {
  set.seed(2)
  y <- matrix(rnorm(96), 48, dimnames = list(NULL, c("a", "b")))
  z <- ts(rnorm(48), 2001, frequency = 4)
  expected <- coef(lm(y[-1, ] ~ y[-48, ] + z[-1]))[c(2, 3, 4), ]
  days <- format(seq(as.Date("2001-01-01"), by = "quarter", length.out = 48))
  file <- tempfile(fileext = ".rds")
  for (zone in c("UTC", sample(c("Europe/Berlin", "Asia/Tokyo", "America/Denver", "NZ"), 3))) {
    order <- sample(48)
    times <- as.POSIXct(paste(days, sample(c("00:00", "09:30"), 1)), tz = zone)[order]
    with_fields <- data.frame(y[order, ])
    with_fields$date <- as.POSIXlt(times)
    frame <- data.frame(date = times, y[order, ])
    series <- list(xts::xts(y[order, ], times), zoo::zoo(y[order, ], times))
    for (data in c(list(frame, with_fields), series)) {
      saveRDS(data, file)
      for (given in list(data, file)) {
        expect_numbers(cv_var(given, 1, exog = z)$coef[c("a.l1", "b.l1", "x1"), ], expected)
      }
    }
  }
})

test_that("a change of the clock moves no row", {
  set.seed(3)
  file <- tempfile(fileext = ".rds")
  for (first in c("2022-10-27", "2022-03-24")) {
    hours <- seq(as.POSIXct(first, tz = "Europe/Madrid"), by = "hour", length.out = 150)
    power <- data.frame(time = hours, load = rnorm(150), price = rnorm(150))
    saveRDS(power, file)
    for (data in list(power, file, cv_transform(power))) {
      expect_identical(expect_no_warning(cv_var(data, 1))$nobs, 149L)
    }
  }
})

test_that("wide integers are read, and an unknown class is refused by name", {
  bits <- as.vector(rbind(c(5L, -1L, NA), c(466L, -1L, 0L)))
  wide <- structure(readBin(writeBin(bits, raw()), "double", 3), class = "integer64")
  frame <- data.frame(b = 1:3 / 7)
  frame$a <- wide
  file <- tempfile(fileext = ".rds")
  expect_identical(cv_transform(frame)$a, c(466 * 2^32 + 5, -1, 2^31))
  saveRDS(frame, file)
  expect_identical(cv_read(file)$a, c(466 * 2^32 + 5, -1, 2^31))
  class(frame$a) <- "ticks"
  saveRDS(frame, file)
  expect_error(cv_transform(frame), "class 'ticks'", class = "cv_data_error")
  expect_error(cv_read(file), "class 'ticks'", class = "cv_data_error")
})

test_that("a long table is differenced within its units", {
  long <- data.frame(unit = rep(1:3, each = 10), y = cumsum(1:30) + 0.5)
  file <- tempfile(fileext = ".csv")
  write.csv(long, file, row.names = FALSE)
  expected <- unlist(tapply(long$y, long$unit, diff))
  expect_numbers(cv_transform(long, diff = "y", by = "unit")$y, expected)
  expect_numbers(cv_transform(cv_read(file, by = "unit"), diff = "y")$y, expected)
})
