# Diebold and Yilmaz's table in base R, and its part in a band by numerical integration.

# The table, then what each gives, receives and nets, then the total.
with_sums <- function(table) {
  others <- table - diag(diag(table), nrow(table))
  sums <- c(colSums(others), rowSums(others), colSums(others) - rowSums(others))
  c(t(table), sums, sum(others) / nrow(table))
}

# draw_of and moving_average come from paths.R.
# nolint start: object_usage_linter.
spillovers <- function(stack, spec) {
  model <- draw_of(stack, 1)
  impact <- model$sigma / rep(sqrt(diag(model$sigma)), each = nrow(model$sigma))
  paths <- moving_average(model, impact, spec$steps - 1, list(sums = 0, scale = 1))
  squares <- colSums(paths^2)
  in_band <- function(path) {
    spectrum <- function(at) Mod(exp(-1i * outer(at, seq_along(path))) %*% path)^2
    ends <- 2 * pi / rev(spec$periods)
    stats::integrate(spectrum, ends[1], ends[2], rel.tol = 1e-11, subdivisions = 2000)$value / pi
  }
  part <- if (is.null(spec$periods)) squares else apply(paths, 2:3, in_band)
  with_sums(100 * part / rowSums(squares))
}
# nolint end
