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
    ratio = length(level) * (log_det(cross(level == level)) - min(values))
  )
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
