# What lm, ivreg and sandwich say of a proxy SVAR and of local projections.

# ivreg looks for this function where it was called.
model.frame <- stats::model.frame # nolint: object_name_linter.

has_packages <- function() {
  loads <- function(name) suppressMessages(requireNamespace(name, quietly = TRUE))
  if (!loads("ivreg") || !loads("sandwich")) {
    stop("its packages ivreg and sandwich are needed, and one is not installed.")
  }
}

# Call one of these functions by its name, and give a message if it stops.
answer <- function(name, spec) {
  tryCatch(
    {
      has_packages()
      suppressWarnings(get(name)(spec))
    },
    error = function(fault) conditionMessage(fault)
  )
}

hc1 <- function(fit) sandwich::vcovHC(fit, type = "HC1")

# The Wald statistic that the last `count` coefficients are zero.
last_wald <- function(fit, count, covariance) {
  at <- utils::tail(names(stats::na.omit(stats::coef(fit))), count)
  drop(stats::coef(fit)[at] %*% solve(covariance(fit)[at, at], stats::coef(fit)[at]))
}

# One target's residual, less its two-stage fit on the other targets'.
own_part <- function(u, z, target, controls) {
  if (ncol(u) == 1) {
    return(u[, 1])
  }
  data <- list(own = u[, target], others = u[, -target], z = z, controls = controls)
  stats::residuals(ivreg::ivreg(own ~ 0 + controls + others | 0 + controls + z, data = data))
}

strength <- function(spec) {
  there <- stats::complete.cases(spec$z)
  u <- spec$u[there, spec$targets, drop = FALSE]
  z <- spec$z[there, , drop = FALSE]
  constant <- matrix(1, nrow(z))
  first_stage <- function(target, controls, covariance) {
    data <- list(own = own_part(u, z, target, controls), z = z, controls = controls)
    last_wald(stats::lm(own ~ 0 + controls + z, data), ncol(z), covariance)
  }
  everything <- independent(cbind(constant, spec$x[there, , drop = FALSE]))
  each <- function(target) {
    c(
      first_stage(target, constant, stats::vcov),
      first_stage(target, constant, hc1),
      if (spec$room) first_stage(target, everything, hc1)
    )
  }
  do.call(rbind, lapply(seq_len(ncol(u)), each))
}

independent <- function(columns) {
  decomposition <- qr(columns, tol = 1e-9)
  columns[, sort(decomposition$pivot[seq_len(decomposition$rank)]), drop = FALSE]
}

# The Wald statistic of each column of u against one instrument that has no missing value.
moment_tests <- function(spec) {
  z <- stats::residuals(stats::lm(z ~ x, spec[c("z", "x")]))
  apply(spec$u * z, 2, function(product) last_wald(stats::lm(product ~ 1), 1, sandwich::sandwich))
}

# Two-stage least squares gives the impact per unit of the targets; Mertens and Ravn the rest.
impact <- function(spec) {
  top <- spec$targets
  slopes <- function(column) {
    data <- list(column = column, targets = spec$u[, top], z = spec$z)
    stats::coef(ivreg::ivreg(column ~ targets | z, data = data))[-1]
  }
  g <- matrix(apply(spec$u, 2, slopes), ncol = length(top), byrow = TRUE)
  m <- solve(t(g) %*% solve(spec$sigma, g))
  p <- diag(length(top))
  if (length(top) < nrow(g)) {
    rest <- g[-top, , drop = FALSE]
    others <- spec$sigma[-top, -top] - rest %*% m %*% t(rest)
    p <- p - (spec$sigma[top, -top] - m %*% t(rest)) %*% solve(others, rest)
  }
  b <- g %*% solve(p, t(chol(p %*% m %*% t(p))))
  sweep(b, 2, sign(diag(b[top, , drop = FALSE])), "*")
}

# [horizon, response, shock]
responses <- function(spec) {
  paths <- list(impact(spec))
  for (h in seq_len(spec$horizon)) {
    lags <- seq_len(min(h, dim(spec$lag_matrices)[1]))
    parts <- lapply(lags, function(lag) spec$lag_matrices[lag, , ] %*% paths[[h + 1 - lag]])
    paths[[h + 1]] <- Reduce(`+`, parts, 0 * paths[[1]])
  }
  aperm(simplify2array(paths, except = NULL), c(3, 1, 2))
}

# The rows so many periods later in the same unit; missing where there are none.
shifted <- function(spec, by) {
  spec$y[match(paste(spec$unit, spec$period + by), paste(spec$unit, spec$period)), , drop = FALSE]
}

# NeweyWest takes the rows to follow one another, so across gaps its sum is written out.
hac <- function(fit, lags, period, unit) {
  if (all(diff(period) == 1) && all(unit == unit[1])) {
    return(sandwich::NeweyWest(fit, lag = lags, prewhite = FALSE, adjust = FALSE))
  }
  scores <- rowsum(sandwich::estfun(fit), paste(unit, period), reorder = FALSE)
  first <- !duplicated(paste(unit, period))
  meat <- crossprod(scores)
  for (lag in seq_len(lags)) {
    earlier <- scores[match(paste(unit, period - lag)[first], rownames(scores)), , drop = FALSE]
    part <- crossprod(scores, replace(earlier, is.na(earlier), 0))
    meat <- meat + (1 - lag / (lags + 1)) * (part + t(part))
  }
  sandwich::sandwich(fit, meat. = meat / length(period))
}

projection <- function(spec) {
  outcomes <- shifted(spec, spec$h)
  if (length(spec$cumulated)) {
    sums <- Reduce(`+`, lapply(0:spec$h, shifted, spec = spec))
    outcomes[, spec$cumulated] <- sums[, spec$cumulated]
  }
  lagged <- do.call(cbind, lapply(-seq_len(spec$lags), shifted, spec = spec))
  controls <- cbind(outer(spec$unit, unique(spec$unit), "=="), lagged, spec$x)
  controls <- cbind(controls, spec$y[, spec$before]) + 0
  kept <- stats::complete.cases(outcomes, controls, spec$z)
  data <- list(controls = independent(controls[kept, , drop = FALSE]))
  data$impulse <- spec$y[kept, spec$impulse]
  data$z <- if (is.null(spec$z)) data$impulse else spec$z[kept, , drop = FALSE]
  covariance <- function(fit) {
    unit <- spec$unit[kept] * (spec$cov == "newey-west")
    if (spec$cov == "augmented") hc1(fit) else hac(fit, spec$bandwidth, spec$period[kept], unit)
  }
  each <- function(outcome) {
    data$outcome <- outcome
    fit <- ivreg::ivreg(outcome ~ 0 + controls + impulse | 0 + controls + z, data = data)
    c(stats::coef(fit)[["impulse"]], sqrt(max(covariance(fit)["impulse", "impulse"], 0)))
  }
  first_stage <- if (!is.null(spec$z)) {
    fit <- stats::lm(impulse ~ 0 + controls + z, data)
    count <- ncol(data$z)
    c(last_wald(fit, count, stats::vcov), last_wald(fit, count, covariance)) / count
  }
  estimates <- apply(outcomes[kept, , drop = FALSE], 2, each)
  list(point = estimates[1, ], stderr = estimates[2, ], nobs = sum(kept), first_stage = first_stage)
}
