# What vars and urca say of a model. Each function takes a specification with neutral names and
# well-scaled data, and gives a list of numbers, with a message wherever R stopped.

attempt <- function(value) {
  tryCatch(suppressWarnings(value), error = function(fault) conditionMessage(fault))
}

# Call one of these functions by its name, and give a message if it stops.
answer <- function(name, ...) attempt(get(name)(...))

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
  future <- named(spec$future_x, "x")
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
    robust = attempt(robust_granger(fit, hc3))
  )
}

# The sandwich that vars::causality uses loses half its digits on trending regressors, so it gets an
# orthonormal basis of them, in which the tested ones come last.
wald_test <- function(effects, regressors, lags, covariance) {
  basis <- qr.Q(qr(cbind(regressors[, -lags], regressors[, lags]), tol = 0))
  equations <- stats::lm(effects ~ 0 + basis, list(effects = effects, basis = basis))
  tested <- rep(seq_len(ncol(basis)) > ncol(basis) - length(lags), ncol(effects))
  b <- as.vector(stats::coef(equations))[tested]
  statistic <- sum(b * solve(covariance(equations)[tested, tested], b)) / length(b)
  df <- c(length(b), (ncol(effects) + 1) * equations$df.residual)
  c(statistic, df, stats::pf(statistic, df[1], df[2], lower.tail = FALSE))
}

robust_granger <- function(fit, covariance) {
  regressors <- as.matrix(fit$datamat[, -seq_len(fit$K)])
  lags <- seq(1, by = fit$K, length.out = fit$p)
  wald_test(as.matrix(fit$datamat[, 2:fit$K]), regressors, lags, covariance)
}

hc3 <- function(equations) {
  if (max(stats::hatvalues(equations)) > 1 - 1e-8) stop("HC3 is 0 / 0 in an impulse dummy's row.")
  sandwich::vcovHC(equations)
}

ols_cusum <- function(fit) {
  lapply(vars::stability(fit)$stability, function(test) as.vector(test$process))
}

# The residuals behind vars::stability, on an orthonormal basis of each equation's regressors and
# refitted until their updating formula is accurate: as vars calls it, it loses up to twelve digits.
# It also assumes that the first rows fix every coefficient, which a dummy does later. The row that
# does so is fitted exactly, and changes no other residual if it is moved to the front.
recursive_cusum <- function(fit) {
  lapply(fit$varresult, function(equation) {
    y <- stats::model.response(equation$model)
    basis <- qr.Q(equation$qr)
    starting <- starting_rows(basis)
    rows <- c(starting, seq_along(y)[-starting])
    errors <- strucchange::recresid(basis[rows, , drop = FALSE], y[rows], tol = 1e-13)
    steps <- replace(0 * y, -starting, errors)
    cumsum(steps) / (stats::sd(errors) * sqrt(length(errors)))
  })
}

# The rows that are no combination of those before them.
starting_rows <- function(x) {
  rows <- integer()
  span <- matrix(0, ncol(x), 0)
  outside <- function(row) row - span %*% crossprod(span, row)
  for (row in seq_len(nrow(x))) {
    rest <- outside(outside(x[row, ]))
    if (sum(rest^2) > 1e-20 * sum(x[row, ]^2) + 1e-28) {
      rows <- c(rows, row)
      span <- cbind(span, rest / sqrt(sum(rest^2)))
    }
    if (length(rows) == ncol(x)) break
  }
  rows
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

# The response to each variable's shock, when that variable is ordered first.
generalised_responses <- function(spec) {
  y <- named(spec$y, "v")
  stacked(lapply(seq_len(ncol(y)), function(first) {
    order <- c(first, seq_len(ncol(y))[-first])
    t(vars::Psi(fit_var(spec, y[, order]), spec$horizon)[order(order), 1, ])
  }))
}

# The residual tests of vars lose all digits on nearly collinear errors. In a full VAR, they and the
# roots are the same for the series that have uncorrelated errors.
well_conditioned <- function(fit, spec) {
  errors <- stats::residuals(fit)
  if (!is.null(spec$mask) || kappa(stats::cor(errors), exact = TRUE) < 1e3) {
    return(fit)
  }
  fit_var(spec, named(spec$y %*% solve(chol(stats::cov(errors))), "v"))
}

reduced_form <- function(spec) {
  fit <- fit_var(spec)
  regressors <- ncol(fit$datamat) - fit$K
  used <- if (is.null(spec$mask)) matrix(1, regressors, fit$K) else spec$mask
  resid <- stats::residuals(fit)
  sound <- well_conditioned(fit, spec)
  answers <- list(
    resid = resid,
    sigma = crossprod(resid) / (fit$obs - regressors),
    loglik = as.numeric(stats::logLik(fit)),
    roots = vars::roots(sound),
    responses = attempt(responses(fit, spec)),
    reduced_responses = attempt(responses(fit, spec, ortho = FALSE)),
    generalised = if (is.null(spec$mask)) attempt(generalised_responses(spec)),
    cumulative = attempt(responses(fit, spec, cumulative = TRUE)),
    shares = attempt(shares(fit, spec)),
    forecasts = attempt(forecasts(fit, spec)),
    ols_cusum = attempt(ols_cusum(fit)),
    recursive_cusum = attempt(recursive_cusum(fit)),
    bands = attempt(bands(fit, spec, fit$obs))
  )
  causality <- if (is.null(spec$mask)) causality_tests(fit)
  c(estimates(fit$varresult, used), answers, residual_tests(sound, spec), causality)
}

lag_choice <- function(spec) {
  y <- named(spec$y, "v")
  attempt(vars::VARselect(y, spec$most, spec$type, spec$season, named(spec$x, "x")))
}

thinned <- function(spec) {
  attempt(t(vars::restrict(fit_var(spec), method = "ser", thresh = spec$threshold)$restrictions))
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
