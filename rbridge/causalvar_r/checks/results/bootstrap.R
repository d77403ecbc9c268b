# The bootstrap of an unrestricted VAR on given rows of residuals, with Kilian's correction.

least_squares <- function(y, spec) {
  later <- stats::embed(y, spec$p + 1)
  now <- later[, seq_len(ncol(y)), drop = FALSE]
  regressors <- qr(cbind(later[, -seq_len(ncol(y)), drop = FALSE], spec$terms), tol = 0)
  resid <- qr.resid(regressors, now)
  list(
    lags = qr.coef(regressors, now)[seq_len(ncol(y) * spec$p), , drop = FALSE],
    resid = resid, sigma = crossprod(resid) / (nrow(now) - ncol(regressors$qr)),
    shrinkage = 1 - ncol(regressors$qr) / nrow(now)
  )
}

is_stable <- function(lags) {
  companion <- cbind(lags, diag(1, nrow(lags), nrow(lags) - ncol(lags)))
  max(Mod(eigen(companion, symmetric = FALSE, only.values = TRUE)$values)) < 1
}

# As much of the bias as leaves the model stable, by so many bisections.
less_bias <- function(lags, bias, halvings) {
  if (!is_stable(lags)) {
    return(lags)
  }
  if (is_stable(lags - bias)) {
    return(lags - bias)
  }
  share <- 0
  for (step in 2^-seq_len(halvings)) {
    if (is_stable(lags - (share + step) * bias)) share <- share + step
  }
  lags - share * bias
}

# A fit to the series of each row of `rows`. The terms are those that suit these lags best.
refits <- function(lags, errors, rows, spec) {
  k <- ncol(spec$y)
  real <- stats::embed(spec$y, spec$p + 1)
  rest <- real[, seq_len(k), drop = FALSE] - real[, -seq_len(k), drop = FALSE] %*% lags
  drift <- if (ncol(spec$terms) > 0) qr.fitted(qr(spec$terms, tol = 0), rest) else 0 * rest
  past <- matrix(real[1, -seq_len(k)], nrow(rows), k * spec$p, byrow = TRUE)
  series <- array(0, c(ncol(rows), nrow(rows), k))
  for (t in seq_len(ncol(rows))) {
    now <- past %*% lags + errors[rows[, t], , drop = FALSE] + rep(drift[t, ], each = nrow(rows))
    series[t, , ] <- now
    past <- cbind(now, past)[, seq_len(k * spec$p), drop = FALSE]
  }
  lapply(seq_len(nrow(rows)), function(n) {
    least_squares(rbind(spec$y[seq_len(spec$p), , drop = FALSE], cbind(series[, n, ])), spec)
  })
}

# Each draw's coefficients on the lags, and its covariance, as rows.
bootstrap_draws <- function(spec) {
  fit <- least_squares(spec$y, spec)
  errors <- scale(fit$resid, scale = FALSE)
  if (is.null(spec$bias_rows)) {
    draws <- refits(fit$lags, errors, spec$rows, spec)
  } else {
    errors <- errors / sqrt(fit$shrinkage)
    first <- lapply(refits(fit$lags, errors, spec$bias_rows, spec), `[[`, "lags")
    bias <- Reduce(`+`, first) / length(first) - fit$lags
    draws <- lapply(refits(less_bias(fit$lags, bias, 7), errors, spec$rows, spec), function(draw) {
      replace(draw, "lags", list(less_bias(draw$lags, bias, 3)))
    })
  }
  rows_of <- function(part) do.call(rbind, lapply(draws, function(draw) c(draw[[part]])))
  list(lags = rows_of("lags"), sigma = rows_of("sigma"))
}
