# Models that vars cannot fit, by lm() and systemfit() on regressors that are built here.
# It is read together with oracle.R, whose functions the linter does not see.
# nolint start: object_usage_linter.

needed <- function(package) {
  if (!suppressMessages(requireNamespace(package, quietly = TRUE))) {
    stop("this needs the package ", package, ".", call. = FALSE)
  }
}

# The rows whose lags are all observed in the same unit, with those lags and the other terms.
observed <- function(spec) {
  later <- (spec$p + 1):nrow(spec$y)
  first <- later - spec$p
  unbroken <- spec$period[later] - spec$period[first] == spec$p
  # In one regime of a threshold VAR, a row between two runs serves only as a lag.
  unbroken <- unbroken & spec$run[later] == spec$run[first]
  rows <- later[unbroken & spec$unit[later] == spec$unit[first]]
  time <- spec$period[rows]
  constant <- spec$type %in% c("const", "both")
  seasons <- if (!is.null(spec$season)) {
    outer(spec$season_of[rows], seq_len(spec$season - 1) - 1, "==") - 1 / spec$season
  }
  terms <- cbind(
    matrix(0, length(rows), 0),
    if (constant) rows^0,
    if (spec$type %in% c("trend", "both")) time + 1,
    seasons,
    if (constant) outer(spec$unit[rows], seq_len(max(spec$unit)), "==") + 0,
    spec$x[rows, , drop = FALSE]
  )
  list(
    lags = lapply(0:spec$p, function(lag) spec$y[rows - lag, , drop = FALSE]),
    terms = terms, time = time, unit = spec$unit[rows], run = spec$run[rows],
    weights = if (is.null(spec$weights)) rows^0 else spec$weights[rows]
  )
}

in_levels <- function(data) {
  list(x = do.call(cbind, c(data$lags[-1], list(data$terms))), y = data$lags[[1]])
}

# The levels that enter the relations, the other regressors, and the differences to explain.
in_differences <- function(data, restricted) {
  changes <- Map(`-`, data$lags[-length(data$lags)], data$lags[-1])
  inside <- match(restricted, c("const", "trend"), 0)
  terms <- data$terms[, seq_len(ncol(data$terms)) != inside, drop = FALSE]
  list(
    levels = cbind(data$lags[[2]], list(NULL, data$time^0, data$time)[[inside + 1]]),
    x = do.call(cbind, c(changes[-1], list(terms))), y = changes[[1]]
  )
}

# The lags' coefficients in levels, from those of an error-correction form.
level_lags <- function(reduced, beta, p) {
  k <- ncol(reduced)
  relations <- seq_len(ncol(beta))
  short_run <- reduced[ncol(beta) + seq_len(k * (p - 1)), , drop = FALSE]
  long_run <- beta[seq_len(k), , drop = FALSE] %*% reduced[relations, , drop = FALSE]
  zeros <- matrix(0, k, k)
  rbind(diag(k) + long_run, matrix(0, k * (p - 1), k)) +
    rbind(short_run, zeros) - rbind(zeros, short_run)
}

by_lm <- function(z, y, weights, spec) {
  equations <- lapply(seq_len(ncol(y)), function(i) {
    x <- z[, spec$free[, i] > 0, drop = FALSE]
    if (ncol(x) > 0) stats::lm(y[, i] ~ 0 + x, weights = weights, tol = 0)
  })
  estimates(equations, spec$free)
}

# systemfit solves normal equations, so it gets orthonormal bases of the regressors.
by_systemfit <- function(z, y, weights, spec) {
  needed("systemfit")
  if (any(colSums(spec$free) == 0)) stop("systemfit needs a regressor in every equation.")
  z <- z * sqrt(weights)
  each <- seq_len(ncol(y))
  factors <- lapply(each, function(i) qr(z[, spec$free[, i] > 0, drop = FALSE], tol = 0))
  bases <- lapply(factors, qr.Q)
  instrumented <- !is.null(spec$instruments)
  instruments <- if (instrumented) qr.Q(qr(z[, spec$instruments > 0, drop = FALSE], tol = 0))
  columns <- c(lapply(each, function(i) y[, i, drop = FALSE] * sqrt(weights)), bases)
  columns <- c(columns, if (instrumented) list(instruments))
  labels <- Map(function(x, j) paste0("c", j, "_", seq_len(ncol(x))), columns, seq_along(columns))
  formula <- function(j, left = NULL) stats::reformulate(labels[[j]], left, intercept = FALSE)
  fit <- systemfit::systemfit(
    lapply(each, function(i) formula(length(each) + i, labels[[i]])),
    method = if (instrumented) toupper(spec$estimator) else "SUR",
    inst = if (instrumented) formula(length(columns)),
    data = stats::setNames(as.data.frame(do.call(cbind, columns)), unlist(labels)),
    methodResidCov = if (instrumented) "geomean" else "noDfCor",
    maxiter = if (spec$estimator == "fiml") 1000 else 1, tol = 1e-11, useMatrix = FALSE
  )
  owner <- rep(each, colSums(spec$free))
  covariance <- if (instrumented) stats::vcov(fit) else sur_covariance(fit, bases, owner)
  found <- list(coef = spec$free * 0, covariance = array(0, c(nrow(spec$free), dim(spec$free))))
  for (i in each) {
    used <- spec$free[, i] > 0
    own <- owner == i
    back <- backsolve(qr.R(factors[[i]]), diag(sum(used)))
    found$coef[used, i] <- back %*% stats::coef(fit)[own]
    found$covariance[used, used, i] <- back %*% as.matrix(covariance)[own, own] %*% t(back)
  }
  found
}

# From the final residuals, with each equation's degrees of freedom.
sur_covariance <- function(fit, bases, owner) {
  resid <- as.matrix(stats::residuals(fit))
  errors <- crossprod(resid) / tcrossprod(sqrt(nrow(resid) - tabulate(owner)))
  solve(crossprod(do.call(cbind, bases)) * solve(errors)[owner, owner])
}

# The columns are the regressors, then the current values; a VECM's beta is given.
regressions <- function(spec) {
  data <- observed(spec)
  if (is.null(spec$restricted)) {
    system <- in_levels(data)
  } else {
    system <- in_differences(data, spec$restricted)
    system$x <- cbind(system$levels %*% spec$beta, system$x)
  }
  z <- cbind(system$x, system$y)
  k <- ncol(spec$y)
  m <- ncol(system$x)
  estimate <- if (spec$estimator == "ols") by_lm else by_systemfit
  found <- estimate(z, system$y, data$weights, spec)
  errors <- (system$y - z %*% found$coef) * sqrt(data$weights)
  total <- solve(diag(k) - found$coef[m + seq_len(k), , drop = FALSE])
  covariance <- crossprod(errors) / (nrow(z) - m * is.null(spec$restricted))
  if (spec$structural) covariance <- covariance * diag(k)
  impact <- t(chol(covariance) %*% total)
  sigma <- tcrossprod(impact)
  if (!spec$structural) impact <- t(chol(sigma))
  reduced <- found$coef[seq_len(m), , drop = FALSE] %*% total
  if (!is.null(spec$restricted)) reduced <- level_lags(reduced, spec$beta, spec$p)
  c(found, list(sigma = sigma), if (spec$dynamics) given_dynamics(spec, reduced, impact))
}

# vars' responses and variance shares for given lag coefficients and impact.
given_dynamics <- function(spec, reduced, impact) {
  fit <- vars::VAR(named(spec$y, "v"), spec$p, "none")
  lags <- seq_len(fit$K * spec$p)
  for (i in seq_len(fit$K)) fit$varresult[[i]]$coefficients[] <- reduced[lags, i]
  dimnames(impact) <- rep(list(colnames(fit$y)), 2)
  parts <- list(A = diag(fit$K), B = impact, Sigma.U = 100 * tcrossprod(impact), var = fit)
  structural <- structure(parts, class = "svarest")
  list(responses = responses(structural, spec), shares = shares(structural, spec))
}

# Each variable against all the others, by the Wald test of a multivariate lm().
granger_tests <- function(spec) {
  data <- observed(spec)
  system <- lapply(in_levels(data), `*`, sqrt(data$weights))
  k <- ncol(spec$y)
  t(sapply(seq_len(k), function(cause) {
    lags <- seq(cause, by = k, length.out = spec$p)
    wald_test(system$y[, -cause, drop = FALSE], system$x, lags, stats::vcov)
  }))
}

# Johansen's problem as one of canonical correlations.
reduced_rank <- function(spec) {
  data <- observed(spec)
  system <- lapply(in_differences(data, spec$restricted), `*`, sqrt(data$weights))
  cleared <- function(x) if (ncol(system$x) > 0) qr.resid(qr(system$x, tol = 0), x) else x
  found <- stats::cancor(cleared(system$levels), cleared(system$y), FALSE, FALSE)
  steps <- -nrow(system$y) * log(1 - found$cor^2)
  list(
    eigenvalues = found$cor^2, trace = rev(cumsum(rev(steps))), max_eigen = steps,
    beta = unname(found$xcoef)
  )
}

# One step of the switching algorithm from given alpha and beta, each within its allowed moves.
switching_step <- function(spec) {
  data <- observed(spec)
  system <- lapply(in_differences(data, spec$restricted), `*`, sqrt(data$weights))
  partial <- function(x) if (ncol(system$x) > 0) qr.resid(qr(system$x, tol = 0), x) else x
  levels <- partial(system$levels)
  errors <- partial(system$y) - levels %*% spec$beta %*% t(spec$alpha)
  white <- solve(chol(crossprod(errors)))
  step <- function(jacobian, moves) {
    if (ncol(moves) == 0) 0 else c(moves %*% qr.coef(qr(jacobian %*% moves), c(errors %*% white)))
  }
  transposed <- c(t(matrix(seq_along(spec$alpha), nrow(spec$alpha))))
  by_alpha <- kronecker(t(white), levels %*% spec$beta)
  rest <- system$y - system$levels %*% spec$beta %*% t(spec$alpha)
  list(
    coef = rbind(t(spec$alpha), if (ncol(system$x) > 0) qr.coef(qr(system$x, tol = 0), rest)),
    alpha = spec$alpha + step(by_alpha[, order(transposed), drop = FALSE], spec$alpha_moves),
    beta = spec$beta + step(kronecker(t(white) %*% spec$alpha, levels), spec$beta_moves)
  )
}

# The function behind tsDyn::rank.test, which itself takes neither seasons nor gaps.
rank_pvalues <- function(trace, max_eigen, case) {
  needed("tsDyn")
  pvalues <- utils::getFromNamespace("gamma_doornik_all", "tsDyn")
  trends <- rev(seq_along(trace))
  c(
    pvalues(trace, trends, test = case, type = "trace"),
    pvalues(max_eigen, trends, test = case, type = "eigen")
  )
}

# The likelihood and the responses at given coefficients and impact.
at_estimates <- function(spec) {
  data <- observed(spec)
  system <- in_levels(data)
  errors <- (system$y - system$x %*% spec$coef) * sqrt(data$weights)
  impact <- spec$impact * sqrt(spec$divisor / nrow(errors))
  shocks <- t(solve(impact, t(errors)))
  found <- if (!is.null(spec$tails)) {
    student_likelihood(shocks, spec$tails)
  } else if (!is.null(spec$before)) {
    two_regimes(shocks, spec$before, spec$ratios)
  } else {
    list(loglik = sum(stats::dnorm(shocks, log = TRUE)))
  }
  jacobian <- ncol(errors) * sum(log(data$weights)) / 2 - nrow(errors) * log(abs(det(impact)))
  found$loglik <- found$loglik + jacobian
  c(found, if (spec$dynamics) given_dynamics(spec, spec$coef, spec$impact))
}

# The likelihood at the best scales, and what an optimiser adds by moving everything.
student_likelihood <- function(shocks, df) {
  density <- function(x, df) sum(stats::dt(x, df, log = TRUE))
  k <- ncol(shocks)
  scales <- vapply(seq_len(k), function(j) {
    given <- function(scale) density(shocks[, j] * scale, df[j]) + nrow(shocks) * log(scale)
    stats::optimize(given, c(0.1, 1000), maximum = TRUE, tol = 1e-10)$maximum
  }, 0)
  loglik <- function(cells) {
    mixing <- matrix(cells, k) * rep(scales, each = k)
    density(shocks %*% mixing, rep(df, each = nrow(shocks))) + nrow(shocks) * log(abs(det(mixing)))
  }
  settings <- list(fnscale = -nrow(shocks), reltol = 1e-12, maxit = 20)
  best <- stats::optim(as.vector(diag(k)), loglik, method = "BFGS", control = settings)$value
  list(loglik = loglik(diag(k)), gain = (best - loglik(diag(k))) / nrow(shocks))
}

# The variance ratios are the eigenvalues of one regime's covariance against the other's.
two_regimes <- function(shocks, before, ratios) {
  early <- seq_len(nrow(shocks)) <= before
  spread <- sqrt(outer(early, ratios, function(early, ratio) ifelse(early, 1, ratio)))
  covariance <- function(rows) crossprod(shocks[rows, , drop = FALSE]) / sum(rows)
  list(
    loglik = sum(stats::dnorm(shocks, sd = spread, log = TRUE)),
    ratios = sort(Re(eigen(solve(covariance(early), covariance(!early)))$values))
  )
}
# nolint end
