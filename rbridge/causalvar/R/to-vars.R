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

# vars' bootstrap evaluates a stored call again, far from here, so the call holds only values.
unrestricted_varest <- function(model, parts) {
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
  exogen <- if (length(names) > k) structure(parts$exog, dimnames = list(NULL, names[-seq_len(k)]))
  settings <- list(p = parts$lags, type = parts$trend, season = parts$season, exogen = exogen)
  eval(as.call(c(quote(vars::VAR), y = quote(y), Filter(Negate(is.null), settings))))
}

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
    fit$varresult[[i]] <- equation
  }
  call[[1]] <- varest_refitter(model)
  fit$call <- call
  fit
}

varest_refitter <- function(model) {
  force(model)
  function(y, ...) build_varest(model, vars_parts(model, y))
}

as_varest <- function(model) {
  need_vars()
  parts <- vars_parts(model)
  if (!parts$in_levels) {
    fail(
      paste(
        "A varest would give a weighted or error-correction model another covariance.",
        "Use as_svarest() or as_varirf()."
      ),
      "cv_model_error"
    )
  }
  build_varest(model, parts)
}

build_svarest <- function(model, var, parts) {
  names <- colnames(var$y)
  square <- function(x) {
    matrix(if (is.null(x)) 0 else x, var$K, var$K, dimnames = list(names, names))
  }
  impact <- solve(parts$a, parts$b, tol = 0)
  call <- as.call(list(svarest_refitter(model), x = quote(x), estmethod = "scoring"))
  structure(
    list(
      A = square(parts$a), Ase = square(parts$a_stderr),
      B = square(parts$b), Bse = square(parts$b_stderr),
      LRIM = NULL, Sigma.U = square(100 * tcrossprod(impact)), LR = NULL, opt = NULL,
      start = NULL, type = "AB-model", var = var, iter = 0, call = call
    ),
    class = "svarest"
  )
}

svarest_refitter <- function(model) {
  force(model)
  function(x, ...) build_svarest(model, x, vars_parts(model, x$y))
}

as_svarest <- function(model) {
  need_vars()
  parts <- vars_parts(model)
  if (!is.null(model[["a_stderr"]])) {
    matrices <- c("a", "b", "a_stderr", "b_stderr")
    parts[matrices] <- lapply(unclass(model)[matrices], as.matrix)
  }
  structural <- build_svarest(model, build_varest(model, parts), parts)
  test <- model$overid
  if (!is.null(test)) {
    structural$LR <- structure(
      list(
        statistic = c(`Chi^2` = test$statistic), parameter = c(df = test$df),
        p.value = test$pvalue, method = "LR overidentification", data.name = "y"
      ),
      class = "htest"
    )
  }
  structural
}

as_varirf <- function(responses) {
  need_vars()
  if (!inherits(responses, "cv_responses")) {
    fail("as_varirf() needs the result of cv_irf().", "cv_model_error")
  }
  names <- responses$names
  by_shock <- function(x) {
    if (!is.null(x)) {
      lapply(asplit(x, 3), function(shock) matrix(shock, nrow(x), dimnames = list(NULL, names)))
    }
  }
  banded <- !is.null(responses$lower)
  structure(
    list(
      irf = by_shock(responses$point),
      Lower = by_shock(responses$lower),
      Upper = by_shock(responses$upper),
      response = names,
      impulse = names,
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
