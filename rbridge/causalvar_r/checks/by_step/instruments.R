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

# The rows of a table so many periods later in the same unit; missing where there are none.
shifted <- function(spec, by, table = spec$y) {
  rows <- match(paste(spec$unit, spec$period + by), paste(spec$unit, spec$period))
  as.matrix(table)[rows, , drop = FALSE]
}

# Newey and West's sum, written out, since sandwich takes the rows to follow one another.
bartlett <- function(scores, spec, rows) {
  by_date <- spec$cov %in% c("driscoll-kraay", "dates")
  unit <- spec$unit[rows] * !by_date
  period <- (if (by_date) spec$date else spec$period)[rows]
  scores <- rowsum(scores, paste(unit, period), reorder = FALSE)
  first <- !duplicated(paste(unit, period))
  meat <- crossprod(scores)
  for (lag in seq_len(spec$bandwidth)) {
    earlier <- scores[match(paste(unit, period - lag)[first], rownames(scores)), , drop = FALSE]
    part <- crossprod(scores, replace(earlier, is.na(earlier), 0))
    meat <- meat + (1 - lag / (spec$bandwidth + 1)) * (part + t(part))
  }
  meat
}

robust_covariance <- function(fit, spec, rows) {
  unbroken <- all(diff(spec$period[rows]) == 1) && all(spec$unit[rows] == spec$unit[rows[1]])
  if (spec$cov == "augmented") {
    hc1(fit)
  } else if (spec$cov == "dates") {
    sandwich::vcovCL(fit, cluster = spec$date[rows], type = "HC1")
  } else if (unbroken) {
    sandwich::NeweyWest(fit, lag = spec$bandwidth, prewhite = FALSE, adjust = FALSE)
  } else {
    sandwich::sandwich(fit, meat. = bartlett(sandwich::estfun(fit), spec, rows) / length(rows))
  }
}

# One horizon's columns on all rows, each times the weight of each state that shares those rows.
projection_columns <- function(spec, state) {
  outcomes <- shifted(spec, spec$h)
  if (length(spec$cumulated)) {
    sums <- Reduce(`+`, lapply(0:spec$h, shifted, spec = spec))
    outcomes[, spec$cumulated] <- sums[, spec$cumulated]
    between <- lapply(0:spec$h, shifted, spec = spec, table = spec$period)
    outcomes[is.na(Reduce(`+`, between)), ] <- NA
  }
  dummies <- function(groups) outer(groups, unique(groups), "==") + 0
  controls <- cbind(
    matrix(0, nrow(outcomes)),
    if (spec$constants) dummies(spec$unit),
    if (spec$time_effects) dummies(spec$date),
    if (spec$trend) spec$period + 1,
    do.call(cbind, lapply(-seq_len(spec$lags), shifted, spec = spec)),
    spec$x,
    spec$y[, spec$before]
  )
  weights <- if (is.null(state)) matrix(1, nrow(outcomes)) else shifted(spec, -1, state)
  weights <- if (spec$smooth) cbind(weights, 1 - weights) else ifelse(weights == 1, 1, NA)
  by_state <- function(columns) do.call(cbind, apply(weights, 2, `*`, columns, simplify = FALSE))
  list(
    outcomes = outcomes[, spec$responses, drop = FALSE],
    controls = by_state(controls),
    impulse = by_state((if (spec$multiplier) outcomes else spec$y)[, spec$impulse]),
    z = by_state(if (is.null(spec$z)) spec$y[, spec$impulse] else spec$z)
  )
}

on_rows <- function(columns, rows) {
  data <- lapply(columns, function(each) each[rows, , drop = FALSE])
  data$regressors <- independent(cbind(data$impulse, data$controls))
  data$controls <- independent(data$controls)
  data$instruments <- cbind(data$controls, data$z)
  data
}

# The impulse's coefficient and its variance, with each row's share of its error.
two_stages <- function(spec, columns, response, rows) {
  data <- on_rows(columns, rows)
  data$outcome <- data$outcomes[, response]
  fit <- ivreg::ivreg(outcome ~ 0 + regressors | 0 + instruments, data = data)
  scores <- numeric(length(spec$unit))
  scores[rows] <- sandwich::estfun(fit) %*% sandwich::bread(fit)[, 1] / length(rows)
  variance <- max(robust_covariance(fit, spec, rows)[1, 1], 0)
  # This gives the scores whatever small-sample factor sandwich applies.
  plain <- drop(bartlett(scores[rows], spec, rows))
  if (plain > 0) scores <- scores * sqrt(variance / plain)
  list(point = stats::coef(fit)[[1]], scores = scores)
}

one_response <- function(response, spec, columns) {
  needed <- cbind(columns$outcomes[, response], columns$controls, columns$impulse, columns$z)
  rows <- which(stats::complete.cases(needed))
  found <- two_stages(spec, columns, response, rows)
  if (spec$jackknife) {
    early <- stats::ave(rows, spec$unit[rows], FUN = function(r) seq_along(r) <= length(r) / 2)
    halves <- lapply(split(rows, early), function(own) two_stages(spec, columns, response, own))
    found <- Map(function(whole, a, b) 2 * whole - (a + b) / 2, found, halves[[1]], halves[[2]])
  }
  c(found, list(rows = rows))
}

projection_first_stage <- function(spec, columns, rows) {
  data <- on_rows(columns, rows)
  data$own <- own_part(data$impulse, data$z, 1, data$controls)
  fit <- stats::lm(own ~ 0 + instruments, data)
  robust <- function(fit) robust_covariance(fit, spec, rows)
  count <- ncol(data$z)
  c(last_wald(fit, count, stats::vcov), last_wald(fit, count, robust)) / (count - spec$smooth)
}

# With `less`, the weights of another state, the answer is the difference between the two.
projection <- function(spec) {
  fits_in <- function(columns) lapply(seq_along(spec$responses), one_response, spec, columns)
  columns <- projection_columns(spec, spec$state)
  fits <- fits_in(columns)
  if (!is.null(spec$less)) {
    difference <- function(a, b) {
      list(point = a$point - b$point, scores = a$scores - b$scores, rows = union(a$rows, b$rows))
    }
    fits <- Map(difference, fits, fits_in(projection_columns(spec, spec$less)))
  }
  nobs <- sapply(fits, function(fit) length(fit$rows))
  longest <- fits[[utils::tail(which(nobs == max(nobs)), 1)]]$rows
  list(
    point = sapply(fits, `[[`, "point"),
    stderr = sapply(fits, function(fit) sqrt(bartlett(fit$scores[fit$rows], spec, fit$rows))),
    nobs = nobs,
    first_stage = if (spec$first_stage) projection_first_stage(spec, columns, longest)
  )
}
