# causalvar's results as genuine objects of vars.

need_vars <- function() {
  if (!requireNamespace("vars", quietly = TRUE)) {
    fail("This needs the package vars: run install.packages(\"vars\").", "cv_setup_error")
  }
}

vars_parts <- function(model, y = NULL) {
  if (!is.null(y)) y <- matrix(y, nrow(y))
  ask_python("vars_parts", list(model = model, y = y))
}

# vars needs syntactic names, and confuses a column called y, const or trend with its own.
vars_names <- function(names) {
  make.names(c("y", "const", "trend", names), unique = TRUE)[-(1:3)]
}

vars_data <- function(model, parts) {
  k <- length(model$names)
  if (k < 2 || parts$lags < 1) {
    fail("vars needs at least two variables and one lag.", "cv_model_error")
  }
  names <- c(model$names, parts$exog_names)
  names <- ifelse(names == "y" & seq_along(names) <= k, names, vars_names(names))
  y <- structure(parts$y, dimnames = list(NULL, names[seq_len(k)]))
  if (stats::is.ts(model$resid)) {
    y <- stats::ts(y, end = stats::end(model$resid), frequency = stats::frequency(model$resid))
  }
  x <- if (length(names) > k) structure(parts$exog, dimnames = list(NULL, names[-seq_len(k)]))
  list(y = y, x = x)
}

# update() and vars' bootstrap evaluate a stored call again, far from here, so it holds its values.
unrestricted_varest <- function(model, parts) {
  data <- vars_data(model, parts)
  settings <- list(p = parts$lags, type = parts$trend, season = parts$season, exogen = data$x)
  eval(as.call(c(quote(vars::VAR), y = held(data$y), Filter(Negate(is.null), settings))))
}

# Code that gives a value wherever it is run, and that prints in a few letters.
held <- function(y) call("$", list2env(list(y = y), parent = emptyenv()), quote(y))

build_varest <- function(model, parts) {
  fit <- unrestricted_varest(model, parts)
  if (parts$unrestricted) {
    return(fit)
  }
  call <- fit$call
  used <- t(parts$coef != 0)
  # vars cannot hold an equation with no regressor, so such a one keeps a zero.
  used[rowSums(used) == 0, 1] <- TRUE
  if (!all(used)) fit <- vars::restrict(fit, method = "manual", resmat = used + 0)
  for (i in seq_len(fit$K)) {
    equation <- fit$varresult[[i]]
    equation$coefficients[] <- parts$coef[used[i, ], i]
    equation$residuals[] <- parts$resid[, i]
    equation$fitted.values[] <- fit$datamat[, i] - parts$resid[, i]
    if (length(parts$covariances) > 0) {
      equation$covariance <- parts$covariances[[i]][used[i, ], used[i, ], drop = FALSE]
      dimnames(equation$covariance) <- rep(list(names(equation$coefficients)), 2)
      class(equation) <- c("cv_equation", class(equation))
    }
    fit$varresult[[i]] <- equation
  }
  call[[1]] <- varest_refitter(model, as.list(call)[-(1:2)])
  fit$call <- call
  fit
}

varest_refitter <- function(model, settings) {
  force(model)
  force(settings)
  function(y, ...) refitted_varest(model, settings, y, list(...))
}

refitted_varest <- function(model, settings, y, given) {
  if (!isTRUE(all.equal(given, settings)) || NROW(y) != model$nobs + model$lags) {
    fail(
      "vars cannot change a restricted model. Use update() on the model, and convert the result.",
      "cv_model_error"
    )
  }
  build_varest(model, vars_parts(model, y))
}

# An equation that was not estimated by least squares on its own has its own covariance.
vcov.cv_equation <- function(object, ...) object$covariance

summary.cv_equation <- function(object, ...) {
  result <- NextMethod()
  stderr <- sqrt(diag(object$covariance))
  t <- object$coefficients / stderr
  result$coefficients[, -1] <- cbind(stderr, t, 2 * stats::pt(-abs(t), object$df.residual))
  result$cov.unscaled <- object$covariance / result$sigma^2
  result
}

# With this, the object comes back as the model that it was made from.
with_origin <- function(x, model) structure(x, causalvar = attr(model, "json"))

as_varest <- function(model) {
  need_vars()
  parts <- vars_parts(model)
  if (!parts$in_levels) {
    fail(
      paste(
        "A varest would give a weighted or error-correction model another covariance.",
        "Use as_vec2var(), as_svarest() or as_varirf()."
      ),
      "cv_model_error"
    )
  }
  fit <- build_varest(model, parts)
  if (inherits(model, "cv_var") && length(parts$covariances) > 0) with_origin(fit, model) else fit
}

as_vec2var <- function(model) {
  need_vars()
  parts <- vars_parts(model)
  if (is.null(parts$ecdet) || parts$lags < 2 || model$rank %in% c(0, length(model$names))) {
    fail(
      paste(
        "as_vec2var() needs a VECM that urca can hold: unweighted, with two lags or more, a rank",
        "from 1 to K - 1, and the trend \"const\", \"restricted_const\" or \"restricted_trend\".",
        "Use as_svarest() or as_varirf()."
      ),
      "cv_model_error"
    )
  }
  data <- vars_data(model, parts)
  tests <- urca::ca.jo(data$y, "trace", parts$ecdet, parts$lags, "transitory", parts$season, data$x)
  fit <- vars::vec2var(tests, model$rank)
  if (!parts$plain_vecm) {
    text <- "The bootstrap of vars will drop this model's restrictions. For bands, use cv_irf()."
    warning(warningCondition(text, class = "cv_warning"))
  }
  for (lag in seq_len(fit$p)) fit$A[[lag]][] <- model$lag_matrices[lag, , ]
  fit$resid[] <- parts$resid
  # vars has its own order and origin for the terms, so their coefficients come from their sum.
  terms <- fit$K + seq_len(ncol(fit$deterministic))
  lagged <- fit$datamat[, -seq_len(max(terms))] %*% t(do.call(cbind, fit$A))
  rest <- fit$datamat[, seq_len(fit$K)] - lagged - parts$resid
  fit$deterministic[] <- t(qr.coef(qr(fit$datamat[, terms, drop = FALSE]), rest))
  if (inherits(model, "cv_vecm")) with_origin(fit, model) else fit
}

build_svarest <- function(model, var, parts) {
  names <- colnames(var$y)
  square <- function(x) {
    matrix(if (is.null(x)) 0 else x, var$K, var$K, dimnames = list(names, names))
  }
  impact <- solve(parts$a, parts$b, tol = 0)
  call <- as.call(list(svarest_refitter(model), x = quote(x), estmethod = "scoring"))
  long_run <- isTRUE(parts$blanchard_quah)
  structure(
    list(
      A = square(parts$a), Ase = square(parts$a_stderr),
      B = square(parts$b), Bse = square(parts$b_stderr),
      LRIM = if (long_run) square(triangular_long_run(var, impact)),
      Sigma.U = square(100 * tcrossprod(impact)), LR = NULL, opt = NULL, start = NULL,
      type = if (long_run) "Blanchard-Quah" else "AB-model", var = var, iter = 0, call = call
    ),
    class = "svarest"
  )
}

triangular_long_run <- function(var, impact) {
  effects <- solve(diag(var$K) - Reduce(`+`, vars::Acoef(var)), impact, tol = 0)
  effects * lower.tri(effects, diag = TRUE)
}

svarest_refitter <- function(model) {
  force(model)
  function(x, ...) build_svarest(model, x, vars_parts(model, x$y))
}

as_svarest <- function(model) {
  need_vars()
  parts <- vars_parts(model)
  if (!parts$one_square_impact) {
    fail(
      paste(
        "An svarest holds one impact matrix with a shock for every variable, and this model has",
        "fewer shocks or a range of them. Use vars::irf() and vars::fevd() on the model itself."
      ),
      "cv_model_error"
    )
  }
  if (!is.null(model[["a_stderr"]])) {
    matrices <- c("a", "b", "a_stderr", "b_stderr")
    parts[matrices] <- lapply(unclass(model)[matrices], as.matrix)
  }
  structural <- build_svarest(model, build_varest(model, parts), parts)
  if (!is.null(model$overid)) structural$LR <- as_htest(model$overid)
  if (inherits(model, "cv_svar")) with_origin(structural, model) else structural
}

as_varirf <- function(responses) {
  need_vars()
  if (!inherits(responses, "cv_responses")) {
    fail("as_varirf() needs the result of cv_irf().", "cv_model_error")
  }
  varirf_of(responses)
}

varirf_of <- function(responses, shocks = NULL, names = NULL) {
  axes <- dimnames(responses$point)
  if (is.null(names)) names <- axes[[2]]
  if (is.null(shocks)) shocks <- axes[[3]]
  if (length(unknown <- c(setdiff(names, axes[[2]]), setdiff(shocks, axes[[3]]))) > 0) {
    fail(paste0("the model has no such impulse or response: '", unknown[1], "'."), "cv_model_error")
  }
  by_shock <- function(x) {
    if (!is.null(x)) {
      x <- x[, names, shocks, drop = FALSE]
      lapply(asplit(x, 3), function(shock) matrix(shock, nrow(x), dimnames = list(NULL, names)))
    }
  }
  if (!is.null(responses[["least"]])) {
    text <- "These responses are a range, and vars holds only its middle. See cv_irf()."
    warning(warningCondition(text, class = "cv_warning"))
  }
  banded <- !is.null(responses$lower)
  structure(
    list(
      irf = by_shock(responses$point),
      Lower = by_shock(responses$lower),
      Upper = by_shock(responses$upper),
      response = names,
      impulse = shocks,
      ortho = responses$orthogonal,
      cumulative = length(responses$cumulative) > 0,
      runs = responses$draw_count,
      ci = if (banded) 1 - responses$level else 0.05,
      boot = banded,
      model = "varest"
    ),
    class = "varirf"
  )
}
