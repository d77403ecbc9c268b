# What vars and urca say of a model. Each function takes a specification with neutral names and
# well-scaled data, and gives a list of numbers, with a message wherever R stopped.

attempt <- function(value) {
  tryCatch(suppressWarnings(value), error = function(fault) conditionMessage(fault))
}

versions <- function() {
  version <- function(name) attempt(as.character(utils::packageVersion(name)))
  loads <- suppressMessages(requireNamespace("vars", quietly = TRUE))
  if (loads) list(R = as.character(getRversion()), vars = version("vars"), urca = version("urca"))
}

named <- function(x, letter) {
  if (length(x) > 0) structure(x, dimnames = list(NULL, paste0(letter, seq_len(ncol(x)))))
}

# vars' bootstrap evaluates the stored call again, so the call holds values.
fit_var <- function(spec, y = named(spec$y, "v")) {
  settings <- list(p = spec$p, type = spec$type, season = spec$season, exogen = named(spec$x, "x"))
  fit <- eval(as.call(c(quote(vars::VAR), y = quote(y), Filter(Negate(is.null), settings))))
  if (is.null(spec$mask)) {
    return(fit)
  }
  call <- fit$call
  fit <- vars::restrict(fit, method = "manual", resmat = t(spec$mask))
  # Left alone, vars' bootstrap would drop the restrictions.
  call[[1]] <- function(y, ...) fit_var(spec, y)
  fit$call <- call
  fit
}

# [horizon, response, shock]
stacked <- function(by_shock) unname(simplify2array(by_shock, except = NULL))

responses <- function(fit, spec, ...) {
  stacked(vars::irf(fit, n.ahead = spec$horizon, boot = FALSE, ...)$irf)
}

shares <- function(fit, spec) aperm(stacked(vars::fevd(fit, n.ahead = spec$horizon)), c(1, 3, 2))

# A value made from a fixed seed, leaving the session's random numbers as they were.
seeded <- function(value) {
  earlier <- get0(".Random.seed", globalenv())
  on.exit(
    if (is.null(earlier)) {
      rm(".Random.seed", envir = globalenv())
    } else {
      assign(".Random.seed", earlier, globalenv()) # nolint: object_name_linter.
    }
  )
  set.seed(1)
  value
}

# The bands, and the residual rows behind them.
bands <- function(fit, spec, nobs) {
  rows <- seeded(t(replicate(spec$runs, sample.int(nobs, replace = TRUE)))) - 1
  drawn <- seeded(vars::irf(fit, n.ahead = spec$horizon, runs = spec$runs, ci = spec$level))
  list(rows = rows, ends = stacked(list(stacked(drawn$Lower), stacked(drawn$Upper))))
}

outcome <- function(test) unname(c(test$statistic, test$parameter, test$p.value))

forecasts <- function(fit, spec) {
  future <- named(spec$x[seq_len(spec$horizon), , drop = FALSE], "x")
  stacked(stats::predict(fit, n.ahead = spec$horizon, dumvar = future)$fcst)
}

residual_tests <- function(fit, spec) {
  serial <- function(type) {
    test <- vars::serial.test(fit, lags.pt = spec$pt_lags, lags.bg = spec$lm_lags, type = type)
    outcome(test$serial)
  }
  list(
    portmanteau = attempt(serial("PT.asymptotic")),
    adjusted = attempt(serial("PT.adjusted")),
    bg = attempt(serial("BG")),
    es = attempt(serial("ES")),
    arch = if (spec$arch_lags > 0) {
      attempt(outcome(vars::arch.test(fit, lags.multi = spec$arch_lags)$arch.mul))
    },
    normality = attempt(stacked(lapply(vars::normality.test(fit)$jb.mul, outcome)))
  )
}

causality_tests <- function(fit) {
  each_cause <- function(part) {
    t(sapply(colnames(fit$y), function(cause) outcome(vars::causality(fit, cause)[[part]])))
  }
  list(
    granger = attempt(each_cause("Granger")),
    instantaneous = attempt(each_cause("Instant")),
    robust = attempt(robust_granger(fit))
  )
}

# The sandwich that vars::causality uses loses half its digits on trending regressors, so it gets an
# orthonormal basis of them, in which the first variable's lags come last.
robust_granger <- function(fit) {
  regressors <- as.matrix(fit$datamat[, -seq_len(fit$K)])
  lags <- seq(1, by = fit$K, length.out = fit$p)
  columns <- list(
    others = as.matrix(fit$datamat[, 2:fit$K]),
    basis = qr.Q(qr(cbind(regressors[, -lags], regressors[, lags]), tol = 0))
  )
  equations <- stats::lm(others ~ 0 + basis, columns)
  tested <- rep(seq_len(ncol(regressors)) > ncol(regressors) - fit$p, fit$K - 1)
  b <- as.vector(stats::coef(equations))[tested]
  statistic <- sum(b * solve(sandwich::vcovHC(equations)[tested, tested], b)) / length(b)
  df <- c(length(b), fit$K * equations$df.residual)
  c(statistic, df, stats::pf(statistic, df[1], df[2], lower.tail = FALSE))
}

ols_cusum <- function(fit) {
  lapply(vars::stability(fit)$stability, function(test) as.vector(test$process))
}

# The residuals behind vars::stability, on an orthonormal basis of each equation's regressors and
# refitted until their updating formula is accurate: as vars calls it, it loses up to twelve digits.
recursive_cusum <- function(fit) {
  lapply(fit$varresult, function(equation) {
    y <- stats::model.response(equation$model)
    errors <- strucchange::recresid(qr.Q(equation$qr), y, tol = 1e-13)
    c(0, cumsum(errors)) / (stats::sd(errors) * sqrt(length(errors)))
  })
}

# Coefficients, and the covariance of each equation's, with zeros for those left out.
estimates <- function(equations, used) {
  coef <- used * 0
  covariance <- array(0, c(nrow(used), dim(used)))
  for (i in which(colSums(used) > 0)) {
    rows <- used[, i] > 0
    coef[rows, i] <- stats::coef(equations[[i]])
    covariance[rows, rows, i] <- stats::vcov(equations[[i]])
  }
  list(coef = coef, covariance = covariance)
}

reduced_form <- function(spec) {
  fit <- fit_var(spec)
  regressors <- ncol(fit$datamat) - fit$K
  used <- if (is.null(spec$mask)) matrix(1, regressors, fit$K) else spec$mask
  resid <- stats::residuals(fit)
  answers <- list(
    resid = resid,
    sigma = crossprod(resid) / (fit$obs - regressors),
    loglik = as.numeric(stats::logLik(fit)),
    roots = vars::roots(fit),
    responses = attempt(responses(fit, spec)),
    reduced_responses = attempt(responses(fit, spec, ortho = FALSE)),
    cumulative = attempt(responses(fit, spec, cumulative = TRUE)),
    shares = attempt(shares(fit, spec)),
    forecasts = attempt(forecasts(fit, spec)),
    ols_cusum = attempt(ols_cusum(fit)),
    recursive_cusum = attempt(recursive_cusum(fit)),
    bands = attempt(bands(fit, spec, fit$obs))
  )
  causality <- if (is.null(spec$mask)) causality_tests(fit)
  c(estimates(fit$varresult, used), answers, residual_tests(fit, spec), causality)
}

lag_choice <- function(spec) {
  y <- named(spec$y, "v")
  attempt(vars::VARselect(y, spec$most, spec$type, spec$season, named(spec$x, "x")))
}

thinned <- function(spec) {
  attempt(t(vars::restrict(fit_var(spec), method = "ser", thresh = spec$threshold)$restrictions))
}

# Models that vars cannot fit, by lm() on regressors built here: lags, terms, current values.
regressions <- function(spec) {
  k <- ncol(spec$y)
  rows <- (spec$p + 1):nrow(spec$y)
  lagged <- stats::embed(spec$y, spec$p + 1)
  seasons <- if (!is.null(spec$season)) {
    outer((rows - 1) %% spec$season, seq_len(spec$season - 1) - 1, "==") - 1 / spec$season
  }
  terms <- cbind(
    if (spec$type %in% c("const", "both")) rows^0,
    if (spec$type %in% c("trend", "both")) rows,
    seasons, spec$x[rows, , drop = FALSE]
  )
  z <- cbind(lagged[, -seq_len(k), drop = FALSE], terms, lagged[, seq_len(k), drop = FALSE])
  m <- ncol(z) - k
  weights <- if (is.null(spec$weights)) rows^0 else spec$weights[rows]
  equations <- lapply(seq_len(k), function(i) {
    x <- z[, spec$free[, i] > 0, drop = FALSE]
    if (ncol(x) > 0) stats::lm(z[, m + i] ~ 0 + x, weights = weights)
  })
  found <- estimates(equations, spec$free)
  errors <- (z[, m + seq_len(k), drop = FALSE] - z %*% found$coef) * sqrt(weights)
  total <- solve(diag(k) - found$coef[m + seq_len(k), , drop = FALSE])
  covariance <- crossprod(errors) / (length(rows) - m)
  if (spec$structural) covariance <- covariance * diag(k)
  impact <- t(chol(covariance) %*% total)
  reduced <- found$coef[seq_len(m), , drop = FALSE] %*% total
  dynamics <- if (spec$dynamics) given_dynamics(spec, reduced, impact)
  c(found, list(sigma = tcrossprod(impact)), dynamics)
}

# vars' responses and variance shares for given coefficients and impact.
given_dynamics <- function(spec, reduced, impact) {
  fit <- fit_var(spec)
  for (i in seq_len(fit$K)) fit$varresult[[i]]$coefficients[] <- reduced[, i]
  dimnames(impact) <- rep(list(colnames(fit$y)), 2)
  parts <- list(A = diag(fit$K), B = impact, Sigma.U = 100 * tcrossprod(impact), var = fit)
  structural <- structure(parts, class = "svarest")
  list(responses = responses(structural, spec), shares = shares(structural, spec))
}

identified <- function(fit, spec, nobs) {
  list(
    responses = attempt(responses(fit, spec)),
    shares = attempt(shares(fit, spec)),
    bands = if (spec$runs > 0) attempt(bands(fit, spec, nobs))
  )
}

cholesky <- function(spec) {
  fit <- fit_var(spec, named(spec$y, "v")[, spec$order])
  identified(fit, spec, fit$obs)
}

blanchard_quah <- function(spec) {
  x <- fit_var(spec)
  fit <- vars::BQ(x)
  c(list(long_run = fit$LRIM), identified(fit, spec, x$obs))
}

short_run <- function(spec) {
  x <- fit_var(spec)
  settings <- list(
    Amat = spec$a, Bmat = spec$b,
    estmethod = "scoring", conv.crit = 1e-12, max.iter = 1000
  )
  call <- as.call(c(quote(vars::SVAR), x = quote(x), Filter(Negate(is.null), settings)))
  fit <- attempt(eval(call))
  if (is.character(fit)) {
    return(fit)
  }
  cells <- list(a = fit$A, b = fit$B, a_stderr = fit$Ase, b_stderr = fit$Bse)
  test <- list(overid = if (!is.null(fit$LR)) outcome(fit$LR))
  c(cells, test, identified(fit, spec, x$obs))
}

fit_johansen <- function(spec, type = "trace") {
  urca::ca.jo(
    named(spec$y, "v"), type, spec$ecdet, spec$p, "transitory", spec$season, named(spec$x, "x")
  )
}

cointegration <- function(spec) {
  tests <- fit_johansen(spec)
  k <- ncol(spec$y)
  answers <- list(
    eigenvalues = tests@lambda[seq_len(k)],
    trace = rev(tests@teststat),
    max_eigen = rev(fit_johansen(spec, "eigen")@teststat)
  )
  if (spec$rank %in% c(0, k)) {
    return(answers)
  }
  relations <- urca::cajorls(tests, spec$rank)
  fit <- vars::vec2var(tests, spec$rank)
  c(
    answers,
    list(
      beta = relations$beta,
      alpha = t(stats::coef(relations$rlm)[seq_len(spec$rank), , drop = FALSE]),
      lag_matrices = stacked(fit$A),
      resid = fit$resid,
      forecasts = attempt(forecasts(fit, spec))
    ),
    identified(fit, spec, fit$obs),
    residual_tests(fit, spec)
  )
}

relation_test <- function(spec) {
  tests <- fit_johansen(spec)
  test <- attempt(
    if (is.null(spec$a)) {
      urca::blrtest(tests, spec$h, spec$rank)
    } else if (is.null(spec$h)) {
      urca::alrtest(tests, spec$a, spec$rank)
    } else {
      urca::ablrtest(tests, spec$h, spec$a, spec$rank)
    }
  )
  if (is.character(test)) {
    return(test)
  }
  list(test = c(test@teststat, rev(test@pval)), beta = test@V[, seq_len(spec$rank), drop = FALSE])
}

structural_vecm <- function(spec) {
  settings <- list(
    x = fit_johansen(spec), LR = spec$long_run, SR = spec$b, r = spec$rank,
    conv.crit = 1e-10, max.iter = 1000, lrtest = FALSE
  )
  fit <- attempt(seeded(do.call(vars::SVEC, settings)))
  if (is.character(fit)) fit else c(list(long_run = fit$LR), identified(fit, spec, NULL))
}
