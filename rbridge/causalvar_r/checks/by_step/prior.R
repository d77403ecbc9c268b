# A Bayesian VAR in base R: the conjugate posterior, and what is exact given a chain's draw.

# The rows whose lags are all observed, in the same unit, less any absorbed constants.
prior_rows <- function(spec) {
  key <- paste(spec$unit, spec$period)
  back <- function(lag) match(paste(spec$unit, spec$period - lag), key)
  x <- do.call(cbind, lapply(seq_len(spec$p), function(lag) spec$y[back(lag), , drop = FALSE]))
  kept <- which(stats::complete.cases(x))
  table <- cbind(x, spec$terms, spec$y)[kept, , drop = FALSE]
  absorbed <- 0
  if (!is.null(spec$date)) {
    effects <- stats::lm(table ~ factor(spec$unit[kept]) + factor(spec$date[kept]))
    table <- stats::residuals(effects)
    absorbed <- effects$rank
  }
  list(table = table, kept = kept, before = match(back(1)[kept], kept), absorbed = absorbed)
}

# Each variable's residual variance in an AR(1) with a constant for each unit, in calm rows.
own_variances <- function(y, rows, unit, calm) {
  later <- which(calm & !is.na(rows$before))
  constants <- outer(unit[later], unique(unit[later]), "==") + 0
  apply(y, 2, function(v) {
    fit <- stats::lm.fit(cbind(constants, v[rows$before[later]]), v[later], tol = 1e-12)
    sum(fit$residuals^2) / (length(later) - max(ncol(constants), rows$absorbed) - 1)
  })
}

# The mean, the inverse Wishart's scale, and the log of the normalising constant but for pi.
regression_on <- function(table, psi, df) {
  k <- length(psi)
  left <- seq_len(ncol(table) - k)
  decomposition <- qr(table[, left], tol = 0)
  scale <- diag(psi, k) + crossprod(qr.resid(decomposition, table[, -left, drop = FALSE]))
  volume <- sum(lgamma((df - seq_len(k) + 1) / 2)) - df / 2 * determinant(scale)$modulus -
    k * sum(log(abs(diag(qr.R(decomposition)))))
  coef <- qr.coef(decomposition, table[, -left, drop = FALSE])
  list(coef = coef, sigma = scale / (df - k - 1), volume = c(volume))
}

prior_posterior <- function(spec) {
  rows <- prior_rows(spec)
  k <- ncol(spec$y)
  m <- ncol(rows$table) - k
  age <- spec$age[rows$kept]
  unit <- spec$unit[rows$kept]
  psi <- spec$psi
  if (is.null(psi)) psi <- own_variances(rows$table[, m + 1:k, drop = FALSE], rows, unit, age < 0)

  spread <- function(x) sqrt(mean((x - mean(x))^2))
  units <- vapply(seq_len(m - k * spec$p), function(j) {
    if (j > spec$fixed) spread(spec$terms[, j]) else 1
  }, numeric(1))
  precision <- diag(c(outer(sqrt(psi), seq_len(spec$p)) / spec$tightness, units / sqrt(1e7)), m)
  prior <- cbind(precision, precision[, 1:k, drop = FALSE] %*% diag(spec$mean, k))
  firsts <- c(outer(rows$kept[!duplicated(unit)], seq_len(spec$p), "-"))
  start <- colMeans(cbind(spec$start, spec$terms)[firsts, , drop = FALSE])
  levels <- rbind(diag(start[1:k], k), start[1:k])
  dummies <- cbind(
    do.call(cbind, rep(list(levels), spec$p)), outer(c(rep(0, k), 1), start[-(1:k)]),
    levels * c(spec$sums, 1)
  )
  looseness <- rep(spec$looseness, c(k, 1))
  prior <- rbind(prior, (dummies / looseness)[looseness > 0, , drop = FALSE])

  s <- spec$scales
  scales <- ifelse(age < 2, c(1, s)[pmax(pmin(age, 1), -1) + 2], 1 + (s[3] - 1) * s[4]^(age - 2))
  df <- k + 2 + sum(looseness > 0)
  n <- length(age) - rows$absorbed
  after <- regression_on(rbind(prior, rows$table / scales / spec$deviations), psi, df + n)
  gain <- after$volume - regression_on(prior, psi, df)$volume
  c(after, evidence = gain - k * n / 2 * log(pi) - k * sum(log(scales)))
}

# The means of the coefficients and of the covariance, over draws in the first dimension.
chain_means <- function(spec) {
  k <- dim(spec$roots)[2]
  covariances <- vapply(seq_len(nrow(spec$logs)), function(draw) {
    root <- matrix(spec$roots[draw, , ], k)
    c(root %*% (exp(spec$logs[draw, ]) * t(root)))
  }, numeric(k^2))
  tails <- if (is.null(spec$tails)) 1 else spec$tails / (spec$tails - 2)
  list(coef = colMeans(spec$coef), sigma = tails * matrix(rowMeans(rbind(covariances)), k))
}

# The aggregate of a column that ends in each of its rows.
aggregated <- function(spec) {
  sums <- stats::filter(spec$column, rep(1, spec$span), sides = 1)
  c(switch(spec$kind,
    last = spec$column,
    sum = sums,
    mean = sums / spec$span,
    growth = stats::filter(sums, rep(1, spec$span), sides = 1) / spec$span
  ))
}

# The holes at fixed parameters, from their dense precision and the given normal numbers.
drawn_holes <- function(spec) {
  k <- ncol(spec$table)
  values <- c(t(spec$table))
  precision <- diag(spec$prior_precision, length(spec$cells))
  linear <- spec$prior_precision * (spec$prior_mean - values[spec$cells])
  add <- function(cells, slopes, errors) {
    holes <- match(cells, spec$cells)
    slopes <- slopes[, !is.na(holes), drop = FALSE]
    holes <- holes[!is.na(holes)]
    precision[holes, holes] <<- precision[holes, holes] + crossprod(slopes)
    linear[holes] <<- linear[holes] - crossprod(slopes, errors)
  }
  lagged <- seq_len(k * spec$p)
  slopes <- cbind(diag(k), -t(spec$coef[lagged, , drop = FALSE]))
  for (t in seq_along(spec$rows)) {
    cells <- c(outer(1:k, k * (spec$rows[t] - 1 - 0:spec$p), "+"))
    errors <- slopes %*% values[cells] - c(spec$terms[t, ] %*% spec$coef[-lagged, , drop = FALSE])
    root <- sqrt(spec$precisions[, t]) * spec$whitening
    add(cells, root %*% slopes, root %*% errors)
  }
  for (i in seq_along(spec$totals)) {
    weights <- spec$weights[i, spec$weights[i, ] > 0]
    cells <- spec$cells[spec$members[i, seq_along(weights)]]
    add(cells, 1e4 * rbind(weights), 1e4 * (sum(weights * values[cells]) - spec$totals[i]))
  }
  root <- chol(precision)
  values[spec$cells] + backsolve(root, forwardsolve(t(root), linear) + spec$noise)
}
