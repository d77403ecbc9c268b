# A panel by lm, with a dummy for each absorbed constant.

# The lags, the terms and the current values of the rows that have all their lags.
panel_columns <- function(s) {
  key <- paste(s$unit, s$period)
  earlier <- lapply(seq_len(s$p), function(lag) match(paste(s$unit, s$period - lag), key))
  lags <- lapply(earlier, function(rows) s$y[rows, , drop = FALSE])
  do.call(cbind, c(lags, list(s$terms, s$y)))
}

panel_dummies <- function(s, rows) {
  indicators <- function(x) 1 * outer(x[rows], unique(x[rows]), "==")
  cbind(if (s$absorbs_units) indicators(s$unit), if (s$time_effects) indicators(s$date))
}

# The dummies come first, so that lm drops those that repeat others, and never a regressor.
panel_lm <- function(s, target, regressors, rows) {
  columns <- list(
    target = target[rows],
    x = cbind(panel_dummies(s, rows), regressors[rows, , drop = FALSE])
  )
  stats::lm(target ~ 0 + x, columns, weights = s$weights[rows])
}

panel_jackknife <- function(s, target, regressors, rows) {
  lagged <- seq_len(s$p * ncol(s$y))
  lags <- function(part) {
    utils::tail(stats::coef(panel_lm(s, target, regressors, part)), ncol(regressors))[lagged]
  }
  earlier <- unlist(lapply(split(rows, s$unit[rows]), function(r) r[seq_len(length(r) %/% 2)]))
  2 * lags(rows) - (lags(earlier) + lags(setdiff(rows, earlier))) / 2
}

panel_stderr <- function(s, fit, rows) {
  if (!s$by_date) {
    return(sqrt(diag(stats::vcov(fit, complete = FALSE))))
  }
  nested <- s$time_effects * (length(unique(s$date[rows])) - 1)
  factor <- (length(rows) - 1) / (fit$df.residual + nested)
  sqrt(factor * diag(sandwich::vcovCL(fit, cluster = s$date[rows], type = "HC0", cadjust = TRUE)))
}

panel <- function(s) {
  z <- panel_columns(s)
  rows <- which(stats::complete.cases(z))
  m <- ncol(z) - ncol(s$y)
  coef <- stderr <- matrix(0, ncol(z), ncol(s$y))
  resid <- matrix(0, length(rows), ncol(s$y))
  for (i in seq_len(ncol(s$y))) {
    target <- z[, m + i]
    free <- which(s$free[, i] > 0)
    if (s$jackknife) {
      lagged <- seq_len(s$p * ncol(s$y))
      coef[lagged, i] <- panel_jackknife(s, target, z[, free, drop = FALSE], rows)
      target <- target - drop(z[, lagged, drop = FALSE] %*% coef[lagged, i])
      free <- setdiff(free, lagged)
    }
    fit <- panel_lm(s, target, z[, free, drop = FALSE], rows)
    coef[free, i] <- utils::tail(stats::coef(fit), length(free))
    stderr[free, i] <- utils::tail(panel_stderr(s, fit, rows), length(free))
    resid[, i] <- stats::weighted.residuals(fit)
  }
  constants <- fit$rank - length(free)
  list(coef = coef, stderr = stderr, sigma = crossprod(resid) / (length(rows) - constants - m))
}
