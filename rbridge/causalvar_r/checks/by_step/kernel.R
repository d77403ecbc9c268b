# A VAR under Gaussian weights around one date, in base R.

# The rows whose lags are all observed, in the same unit.
kernel_rows <- function(spec) {
  key <- paste(spec$unit, spec$date)
  earlier <- lapply(seq_len(spec$p), function(lag) match(paste(spec$unit, spec$date - lag), key))
  lagged <- lapply(earlier, function(rows) spec$y[rows, , drop = FALSE])
  x <- do.call(cbind, c(lagged, list(spec$terms)))
  kept <- stats::complete.cases(x)
  kernel <- exp(-(spec$date[kept] - spec$centre)^2 / (2 * spec$bandwidth^2))
  list(x = x[kept, , drop = FALSE], y = spec$y[kept, , drop = FALSE], kernel = kernel, kept = kept)
}

kernel_least_squares <- function(spec) {
  rows <- kernel_rows(spec)
  n <- sum(rows$kernel)^2 / sum(rows$kernel^2)
  distance <- abs(spec$date[rows$kept] - spec$centre)
  n <- if (max(spec$unit) > 0) sum(distance <= sort(distance)[round(n)]) else round(n)
  root <- sqrt(n * rows$kernel / sum(rows$kernel) * spec$weights[rows$kept])
  fit <- stats::lm.fit(root * rows$x, root * rows$y, tol = 1e-12)
  list(coef = fit$coefficients, sigma = crossprod(fit$residuals) / (n - ncol(rows$x)), rows = n)
}

# The Minnesota prior of the whole sample, as further rows of the regression.
kernel_posterior <- function(spec) {
  rows <- kernel_rows(spec)
  k <- ncol(spec$y)
  psi <- apply(rows$y, 2, function(y) summary(stats::lm(y[-1] ~ y[-length(y)]))$sigma^2)
  precision <- diag(c(outer(sqrt(psi), seq_len(spec$p)) / spec$tightness, 1e-7^0.5))
  mean <- rbind(diag(c(spec$mean), k), matrix(0, ncol(rows$x) - k, k))
  level <- colMeans(spec$y[seq_len(spec$p), , drop = FALSE])
  looseness <- rep(spec$looseness, c(k, 1))
  levels <- rbind(diag(level, k), level)
  dummies <- cbind(do.call(cbind, rep(list(levels), spec$p)), c(rep(0, k), 1), levels) / looseness
  w <- rows$kernel * sum(rows$kernel) / sum(rows$kernel^2)
  table <- rbind(
    sqrt(w) * cbind(rows$x, rows$y), cbind(precision, precision %*% mean), dummies[looseness > 0, ]
  )
  left <- seq_len(ncol(rows$x))
  fit <- stats::lm.fit(table[, left], table[, -left], tol = 1e-12)
  scale <- diag(psi, k) + crossprod(fit$residuals)
  list(coef = fit$coefficients, sigma = scale / (sum(w) + sum(looseness > 0) + 1))
}
