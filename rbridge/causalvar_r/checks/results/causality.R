# Granger tests and Geweke's measures. It is read together with oracle.R and equations.R.
# nolint start: object_usage_linter.

# The regressors, of which the causes' first lags are under test, and the effects.
causal_system <- function(spec) {
  data <- observed(spec)
  system <- in_levels(data)
  if (spec$time_effects) {
    system$x <- independent(cbind(system$x, outer(data$time, unique(data$time), "==")))
  }
  system <- lapply(system, `*`, sqrt(data$weights))
  tested <- c(outer(spec$causes, ncol(spec$y) * (seq_len(spec$tested_lags) - 1), "+"))
  c(system, list(tested = tested, time = data$time, unit = data$unit))
}

# The scores' cross-product by date, with the usual factor, in which time effects do not count.
by_date <- function(scores, system, spec) {
  dates <- length(unique(system$time))
  freedom <- nrow(scores) - ncol(system$x) + spec$time_effects * (dates - 1)
  crossprod(rowsum(scores, system$time)) * dates / (dates - 1) * (nrow(scores) - 1) / freedom
}

# Without the columns that repeat earlier ones.
independent <- function(x) {
  parts <- qr(x)
  x[, sort(parts$pivot[seq_len(parts$rank)]), drop = FALSE]
}

# The Wald statistic over its restrictions, for lags that the split-panel jackknife corrects.
jackknife_statistic <- function(spec) {
  system <- causal_system(spec)
  lagged <- seq_len(ncol(spec$y) * spec$p)
  lags <- system$x[, lagged, drop = FALSE]
  weights_in <- function(own) {
    rest <- qr.resid(qr(system$x[own, -lagged, drop = FALSE]), lags[own, , drop = FALSE])
    replace(0 * lags, own, rest %*% solve(crossprod(rest)))
  }
  earlier <- stats::ave(system$unit, system$unit, FUN = function(u) seq_along(u) <= length(u) %/% 2)
  halves <- weights_in(earlier == 1) + weights_in(earlier == 0)
  weights <- 2 * weights_in(earlier >= 0) - halves / 2
  effects <- system$y[, spec$effects, drop = FALSE]
  coef <- crossprod(weights, effects)
  errors <- qr.resid(qr(system$x[, -lagged, drop = FALSE]), effects - lags %*% coef)
  tested <- weights[, system$tested, drop = FALSE]
  covariance <- if (spec$cov == "dates") {
    scores <- do.call(cbind, lapply(seq_along(spec$effects), function(i) tested * errors[, i]))
    by_date(scores, system, spec)
  } else {
    kronecker(crossprod(errors) / (nrow(lags) - ncol(system$x)), crossprod(tested))
  }
  b <- c(coef[system$tested, ])
  sum(b * solve(covariance, b)) / length(b)
}

# The causes on all lags, the others' current values and leads of the effects, which are tested.
two_sided_system <- function(spec) {
  data <- observed(spec)
  ahead <- function(lead) match(paste(data$run, data$time + lead), paste(data$run, data$time))
  now <- data$lags[[1]]
  leads <- lapply(seq_len(spec$leads), function(lead) now[ahead(lead), spec$effects, drop = FALSE])
  # The deterministic terms are those of the last lead's date.
  dated <- seq_len(ncol(data$terms) - length(spec$x) / nrow(spec$y))
  data$terms[, dated] <- data$terms[ahead(spec$leads), dated]
  x <- do.call(cbind, c(list(in_levels(data)$x, now[, -spec$causes, drop = FALSE]), leads))
  rows <- !is.na(ahead(spec$leads))
  weighted <- function(columns) (columns * sqrt(data$weights))[rows, , drop = FALSE]
  list(
    x = weighted(x), y = weighted(now[, spec$causes, drop = FALSE]), time = data$time[rows],
    tested = utils::tail(seq_len(ncol(x)), spec$leads * length(spec$effects))
  )
}

# The classic test where each equation has its own regressors, which `kept` marks.
subset_test <- function(spec) {
  system <- causal_system(spec)
  equations <- lapply(spec$effects, function(i) {
    own <- which(spec$kept[, i] > 0)
    fit <- qr(system$x[, own, drop = FALSE], tol = 0)
    weights <- qr.coef(fit, diag(nrow(system$x)))[own %in% system$tested, , drop = FALSE]
    errors <- qr.resid(fit, system$y[, i]) / sqrt(nrow(system$x) - length(own))
    errors <- errors %o% rep(1, nrow(weights))
    list(b = weights %*% system$y[, i], weights = weights, errors = errors)
  })
  joined <- function(part, bind) do.call(bind, lapply(equations, `[[`, part))
  b <- joined("b", rbind)
  covariance <- tcrossprod(joined("weights", rbind)) * crossprod(joined("errors", cbind))
  statistic <- sum(b * solve(covariance, b)) / length(b)
  df <- c(length(b), length(system$y) - sum(spec$kept))
  c(statistic, df, stats::pf(statistic, df[1], df[2], lower.tail = FALSE))
}

granger_test <- function(spec) {
  system <- if (spec$leads > 0) two_sided_system(spec) else causal_system(spec)
  covariance <- function(fit) {
    scores <- sandwich::estfun(fit)
    switch(spec$cov,
      classic = stats::vcov(fit),
      `newey-west` = sandwich::NeweyWest(fit, spec$hac_lags, prewhite = FALSE),
      dates = by_date(scores, system, spec),
      sandwich::vcovHC(fit, toupper(spec$cov))
    )
  }
  targets <- if (spec$leads > 0) system$y else system$y[, spec$effects, drop = FALSE]
  test <- wald_test(targets, system$x, system$tested, covariance)
  df <- c(test[2], ncol(system$y) * (nrow(system$x) - ncol(system$x)))
  c(test[1], df, stats::pf(test[1], df[1], df[2], lower.tail = FALSE))
}

log_det <- function(x) c(determinant(as.matrix(x))$modulus)

# Forward, backward and instantaneous feedback and their total, from two regressions each.
feedback_estimates <- function(spec) {
  directed <- function(causes, effects) {
    system <- causal_system(replace(spec, "causes", list(causes)))
    size <- function(x) log_det(crossprod(qr.resid(qr(x, tol = 0), system$y[, effects])))
    size(system$x[, -system$tested, drop = FALSE]) - size(system$x)
  }
  system <- causal_system(spec)
  cross <- crossprod(qr.resid(qr(system$x, tol = 0), system$y))
  block <- function(places) log_det(cross[places, places])
  measures <- c(
    directed(spec$causes, spec$effects), directed(spec$effects, spec$causes),
    block(spec$causes) + block(spec$effects) - block(c(spec$causes, spec$effects))
  )
  c(measures, sum(measures))
}

# The steady Kalman filter that predicts all but the causes from their own past.
filter_without <- function(lags, sigma, causes) {
  k <- nrow(sigma)
  transition <- rbind(lags, diag(1, ncol(lags) - k, ncol(lags)))
  noise <- 0 * transition
  noise[seq_len(k), seq_len(k)] <- sigma
  seen <- diag(ncol(lags))[seq_len(k)[-causes], , drop = FALSE]
  variance <- noise
  for (step in seq_len(1e5)) {
    errors <- seen %*% variance %*% t(seen)
    gain <- transition %*% variance %*% t(seen) %*% solve(errors)
    closed <- transition - gain %*% seen
    later <- closed %*% variance %*% t(closed) + noise
    if (max(abs(later - variance)) < 1e-14 * max(variance)) break
    variance <- later
  }
  list(transition = transition, seen = seen, gain = gain, errors = errors)
}

# The measure that the model implies, and then its spectrum at each frequency.
implied_feedback <- function(spec, causes, effects) {
  k <- nrow(spec$sigma)
  filter <- filter_without(spec$lags, spec$sigma, causes)
  own <- match(effects, seq_len(k)[-causes])
  whole <- log_det(filter$errors[own, own])
  intrinsic <- spec$sigma[, effects, drop = FALSE] %*% solve(chol(spec$sigma[effects, effects]))
  spectrum <- vapply(spec$frequencies, function(frequency) {
    z <- exp(-1i * frequency)
    states <- filter$seen %*% solve(diag(ncol(spec$lags)) - z * filter$transition)
    whitened <- solve(diag(nrow(states)) + z * states %*% filter$gain, rbind(states[, seq_len(k)]))
    part <- whitened[own, , drop = FALSE] %*% intrinsic
    whole - 2 * sum(log(Mod(eigen(part, only.values = TRUE)$values)))
  }, 0)
  c(whole - log_det(spec$sigma[effects, effects]), spectrum)
}

implied_both_ways <- function(spec) {
  cbind(
    implied_feedback(spec, spec$causes, spec$effects),
    implied_feedback(spec, spec$effects, spec$causes)
  )
}
# nolint end
