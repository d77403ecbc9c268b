# The two steps of a factor model, by prcomp() and lm(), on a panel whose holes are filled.

factor_model <- function(spec) {
  components <- function(x) stats::prcomp(x, scale. = TRUE)$x[, seq_len(spec$count), drop = FALSE]
  factors <- components(spec$panel)
  if (!is.null(spec$slow)) {
    spec$slow_factors <- components(spec$panel[, spec$slow > 0, drop = FALSE])
    slopes <- as.matrix(stats::coef(stats::lm(factors ~ spec$slow_factors + spec$observed)))
    factors <- factors - spec$observed %*% slopes[-seq_len(1 + spec$count), , drop = FALSE]
  }
  # Components have neither a sign nor a scale of their own.
  centred <- scale(factors, scale = FALSE)
  scales <- colSums(centred * spec$factors) / colSums(centred^2)
  factors <- scale(factors, scale = 1 / scales)
  fit <- stats::lm(spec$panel ~ factors + spec$observed)
  list(
    factors = factors[, , drop = FALSE], loadings = as.matrix(stats::coef(fit)),
    explained = 1 - colSums(as.matrix(stats::residuals(fit))^2) /
      colSums(scale(spec$panel, scale = FALSE)^2)
  )
}

# At the end of the EM algorithm, each hole holds its own common component.
common_component <- function(spec) {
  found <- stats::prcomp(spec$panel, scale. = TRUE, rank. = spec$count)
  t(found$rotation %*% t(found$x) * found$scale + found$center)
}
