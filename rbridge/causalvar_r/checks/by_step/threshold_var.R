# What base R and tsDyn say of a threshold VAR.

# Call one of these functions by its name, and give a message if it stops.
answer <- function(name, spec) {
  tryCatch(suppressWarnings(get(name)(spec)), error = function(fault) conditionMessage(fault))
}

lagged <- function(spec, lag) spec$y[match(spec$period - lag, spec$period), , drop = FALSE]

# Least squares at every threshold that is allowed, and the regimes at the best.
search <- function(spec) {
  reach <- do.call(cbind, lapply(seq_len(max(spec$lags, spec$delay)), lagged, spec = spec))
  rows <- stats::complete.cases(reach)
  terms <- cbind(const = 1, trend = spec$period + 1)
  terms <- terms[, colnames(terms) == spec$include | spec$include == "both", drop = FALSE]
  x <- cbind(reach[, seq_len(ncol(spec$y) * spec$lags), drop = FALSE], terms)[rows, , drop = FALSE]
  y <- spec$y[rows, , drop = FALSE]
  level <- lagged(spec, spec$delay)[rows, spec$state]
  fit_in <- function(own) stats::lm.fit(x[own, , drop = FALSE], y[own, , drop = FALSE])
  cross <- function(own) crossprod(as.matrix(fit_in(own)$residuals))
  log_det <- function(matrix) determinant(matrix)$modulus[[1]]
  candidates <- spec$threshold
  if (is.null(candidates)) {
    fewest <- max(spec$trim * length(level) - 1e-9, ncol(x) + ncol(y))
    is_regular <- function(own) qr(cbind(x, y)[own, ])$rank == ncol(x) + ncol(y)
    allows <- function(own) sum(own) >= fewest && is_regular(own)
    candidates <- Filter(function(c) allows(level <= c) && allows(level > c), sort(unique(level)))
  }
  values <- sapply(candidates, function(c) log_det(cross(level <= c) + cross(level > c)))
  threshold <- candidates[which.min(values)]
  regimes <- list(level <= threshold, level > threshold)
  sigma <- lapply(regimes, function(own) cross(own) / (sum(own) - ncol(x)))
  back <- order(spec$order)
  cholesky <- function(s) t(chol(s[spec$order, spec$order]))[back, back]
  list(
    threshold = threshold,
    nobs = sapply(regimes, sum),
    coef = do.call(rbind, lapply(regimes, function(own) as.matrix(fit_in(own)$coefficients))),
    impact = do.call(rbind, lapply(sigma, cholesky)),
    ratio = length(level) * (log_det(cross(level == level)) - min(values)),
    rows = which(rows),
    resid = do.call(rbind, lapply(regimes, function(own) as.matrix(fit_in(own)$residuals)))
  )
}

# Each regime's coefficients and impact, each row's regime, and the standardised shocks.
regimes_of <- function(spec) {
  fit <- search(spec)
  block <- function(both, regime) both[gl(2, nrow(both) / 2) == regime, , drop = FALSE]
  fit$impact <- lapply(1:2, block, both = fit$impact)
  fit$coef <- lapply(1:2, block, both = fit$coef)
  fit$regime <- 1 + (lagged(spec, spec$delay)[fit$rows, spec$state] > fit$threshold)
  fit$shocks <- fit$resid[order(order(fit$regime)), , drop = FALSE]
  for (regime in 1:2) {
    own <- fit$regime == regime
    scale <- sqrt(sum(own) / (sum(own) - nrow(fit$coef[[regime]])))
    fit$shocks[own, ] <- scale * fit$shocks[own, , drop = FALSE] %*% t(solve(fit$impact[[regime]]))
  }
  fit
}

# The mean of paths that start in these periods, and meet the shocks of the rows `picks`.
mean_path <- function(spec, fit, periods, picks, first_error = 0) {
  at_lag <- function(lag) spec$y[match(periods - lag, spec$period), , drop = FALSE]
  past <- lapply(seq_len(max(spec$lags, spec$delay)), at_lag)
  means <- matrix(0, ncol(picks), ncol(spec$y))
  for (step in seq_len(ncol(picks))) {
    terms <- cbind(const = 1, trend = periods + step)
    terms <- terms[, colnames(terms) == spec$include | spec$include == "both", drop = FALSE]
    x <- cbind(do.call(cbind, past[seq_len(spec$lags)]), terms)
    drawn <- fit$shocks[picks[, step], , drop = FALSE]
    next_in <- function(regime) x %*% fit$coef[[regime]] + drawn %*% t(fit$impact[[regime]])
    is_low <- past[[spec$delay]][, spec$state] <= fit$threshold
    now <- next_in(2)
    now[is_low, ] <- next_in(1)[is_low, ]
    if (step == 1) now <- sweep(now, 2, first_error, "+")
    past <- c(list(now), past)[seq_along(past)]
    means[step, ] <- colMeans(now)
  }
  means
}

forecast <- function(spec) {
  mean_path(spec, regimes_of(spec), rep(max(spec$period) + 1, nrow(spec$picks)), spec$picks)
}

# The mean effect of each shock on paths that start at `starts`.
generalised <- function(spec) {
  fit <- regimes_of(spec)
  k <- ncol(spec$y)
  responses_in <- function(regime) {
    own <- fit$regime[spec$starts] == regime
    after <- function(error) {
      periods <- spec$period[fit$rows[spec$starts[own]]]
      mean_path(spec, fit, periods, spec$picks[own, , drop = FALSE], error)
    }
    sigma <- tcrossprod(fit$impact[[regime]])
    errors <- switch(spec$kind,
      orthogonal = fit$impact[[regime]],
      generalised = sweep(sigma, 2, sqrt(diag(sigma)), "/"),
      errors = diag(k)
    )
    errors <- sweep(errors, 2, ifelse(is.na(spec$sizes), 1, spec$sizes / diag(errors)), "*")
    baseline <- after(0)
    vapply(seq_len(k), function(shock) {
      effect <- after(errors[, shock]) - baseline
      for (variable in which(spec$sums > 0)) effect[, variable] <- cumsum(effect[, variable])
      as.vector(effect)
    }, numeric(length(baseline)))
  }
  as.vector(sapply(1:2, responses_in))
}

# TVAR's fit at a threshold, and TVAR.sim's path from the first rows with the given errors.
by_tsdyn <- function(spec) {
  if (!suppressMessages(requireNamespace("tsDyn", quietly = TRUE))) {
    stop("its package tsDyn is not installed.")
  }
  y <- spec$y
  colnames(y) <- paste0("y", seq_len(ncol(y)))
  fit <- tsDyn::TVAR(y, spec$lags, spec$include,
    thDelay = spec$delay, mTh = spec$state, gamma = spec$between, trim = 0, trace = FALSE
  )
  path <- tsDyn::TVAR.sim(do.call(cbind, fit$coefficients), spec$between,
    n = nrow(spec$errors), lag = spec$lags, include = spec$include, thDelay = spec$delay,
    mTh = spec$state, starting = y[seq_len(spec$lags), , drop = FALSE], innov = spec$errors
  )
  list(resid = unname(fit$residuals), path = unname(utils::tail(path, nrow(spec$errors))))
}
