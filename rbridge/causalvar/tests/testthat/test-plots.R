responses <- cv_irf(model, 4, draws = 100, seed = 1)

# The commands of an uncompressed PDF.
drawn <- function(code) {
  file <- tempfile(fileext = ".pdf")
  pdf(file, compress = FALSE, useKerning = FALSE)
  tryCatch(code, finally = dev.off())
  readLines(file, warn = FALSE)
}

count <- function(pattern, lines) sum(grepl(pattern, lines, fixed = TRUE, useBytes = TRUE))

test_that("plot heeds main, col, ylim and mfrow", {
  page <- drawn({
    par(mfrow = c(1, 2))
    plot(responses, shock = "e", response = "U", main = "Mine", col = "red", ylim = c(-5, 5))
    expect_equal(par("usr")[3:4], c(-5.4, 5.4))
    plot(responses, shock = "e", response = "e")
    expect_equal(par("mfg"), c(1, 2, 1, 2))
  })
  expect_equal(count("/Type /Page ", page), 1)
  expect_equal(count("(Mine)", page), 1)
  expect_gt(count("1.000 0.000 0.000 SCN", page), 0)
  expect_equal(count("(Mine)", drawn(plot(responses, main = "Mine"))), 1)
})

test_that("a gap splits a mark, and an infinite end reaches the panel's edge", {
  band <- list(
    kind = "Band", x = 1:5, lower = c(0, -Inf, NA, 0, 0), upper = rep(1, 5),
    label = "", colour = "#0072B2", opacity = 0.2
  )
  expect_equal(lapply(mark_runs(band), `[[`, "x"), list(1:2, 4:5))
  page <- drawn({
    plot(1:5, ylim = c(-1, 1), type = "n")
    draw_mark(band)
    expect_lt(in_view(-Inf), par("usr")[3])
  })
  expect_equal(count("h f", page), 2)
})

test_that("autoplot draws the result's own numbers", {
  skip_if_not_installed("ggplot2")
  picture <- ggplot2::autoplot(responses, shock = "e", main = "Mine") + ggplot2::theme_bw()
  layers <- ggplot2::ggplot_build(picture)$data
  expect_numbers(layers[[2]]$ymax, responses$upper[, , "e"])
  expect_numbers(layers[[4]]$y, responses$point[, , "e"])
  expect_equal(count("(Mine)", drawn(print(picture))), 1)
  found <- cv_svar(model, parents = list(U = "e"))
  expect_equal(count("(prod)", drawn(print(ggplot2::autoplot(found)))), 1)
})
