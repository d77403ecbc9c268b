# R's generics on a fitted model.

# Each equation's fit, and the number of parameters.
model_facts <- function(model) kept_or_asked(model, "facts", "facts")

summary.cv_model <- function(object, ..., equation = equations, equations = NULL) {
  if (is.null(equation)) equation <- object$names
  if (length(unknown <- setdiff(equation, object$names)) > 0) {
    choices <- paste0("'", object$names, "'", collapse = ", ")
    fail(paste0("equation: '", unknown[1], "' is none of ", choices, "."), "cv_model_error")
  }
  result <- summary.cv_result(object)
  fits <- model_facts(object)$equations
  result$table <- result$table[result$table$equation %in% equation, ]
  result$equations <- fits[match(equation, fits$equation), ]
  if (length(object[["endogenous"]]) == 0) {
    result$covariance <- object$sigma
    result$correlation <- stats::cov2cor(object$sigma)
  }
  result
}

print_equations <- function(x, ...) {
  for (equation in union(x$equations$equation, x$table$equation)) {
    rows <- x$table[x$table$equation == equation, ]
    headings <- c(coef = "Estimate", stderr = "Std. Error", t = "t", pvalue = "Pr(>|t|)")
    if (is_posterior(rows)) headings <- c(coef = "Posterior mean", stderr = "Posterior s.d.")
    estimates <- as.matrix(rows[names(headings)])
    dimnames(estimates) <- list(rows$regressor, unname(headings))
    cat("\nEquation for ", equation, "\n", sep = "")
    if (is_posterior(rows)) {
      print(signif(estimates, 4))
    } else if (nrow(rows) > 0) {
      stats::printCoefmat(estimates, signif.legend = FALSE, ...)
    }
    fit <- x$equations[x$equations$equation == equation, ]
    cat(sprintf(
      "Residual standard error: %.4g on %d degrees of freedom\nR-squared: %.4f, adjusted: %.4f\n",
      fit$sigma, fit$df.residual, fit$r.squared, fit$adj.r.squared
    ))
  }
  if (length(x$correlation) > 1) {
    cat("\nCorrelations of the reduced form's errors\n")
    print(round(x$correlation, 4))
  }
}

coef.cv_model <- function(object, ...) object$coef

vcov.cv_model <- function(object, ...) ask_python("vcov", list(model = object))

sigma.cv_model <- function(object, ...) {
  fits <- model_facts(object)$equations
  stats::setNames(fits$sigma, equation_names(fits))
}

# One number, as for lm() with a matrix on the left, unless the equations differ in it.
df.residual.cv_model <- function(object, ...) {
  fits <- model_facts(object)$equations
  freedom <- stats::setNames(fits$df.residual, equation_names(fits))
  if (length(unique(freedom)) == 1) freedom[[1]] else freedom
}

# A threshold VAR has each equation once for each regime.
equation_names <- function(table) {
  do.call(paste, c(unname(table[intersect(c("case", "equation"), names(table))]), sep = ":"))
}

cell_names <- function(table) paste0(equation_names(table), ":", table$regressor)

largest_root <- function(model) {
  if (is.null(model[["regimes"]])) model$roots[1] else max(sapply(model$regimes, largest_root))
}

# A posterior has no tests, and its intervals here are those of a normal law.
is_posterior <- function(table) !"pvalue" %in% names(table)

cell_freedom <- function(model, table) {
  if (is_posterior(table)) {
    return(rep(Inf, nrow(table)))
  }
  fits <- model_facts(model)$equations
  fits$df.residual[match(equation_names(table), equation_names(fits))]
}

confint.cv_model <- function(object, parm, level = 0.95, ...) {
  table <- as.data.frame(object)
  tails <- (1 + c(-1, 1) * level) / 2
  quantiles <- outer(cell_freedom(object, table), tails, function(df, p) stats::qt(p, df))
  ends <- table$coef + table$stderr * quantiles
  dimnames(ends) <- list(cell_names(table), paste(100 * tails, "%"))
  if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

# The bands of responses, shares or forecasts, at one of the levels that they were made with.
confint.cv_result <- function(object, parm, level = object$level, ...) {
  levels <- band_levels(object)
  if (length(levels) == 0 || !isTRUE(level %in% levels)) {
    fail("this result has no bands of that level. Make it with draws and level.", "cv_model_error")
  }
  table <- by_level(as.data.frame(object, ...), object)
  table <- table[table$level == level, ]
  labels <- intersect(c("shock", "response", "horizon", "unit", "variable", "date"), names(table))
  ends <- as.matrix(table[c("lower", "upper")])
  rows <- do.call(paste, c(unname(table[labels]), sep = ":"))
  dimnames(ends) <- list(rows, paste(50 * (1 + c(-1, 1) * level), "%"))
  if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

residuals.cv_model <- function(object, ...) object$resid

fitted.cv_model <- function(object, ...) object$fitted

nobs.cv_model <- function(object, ...) object$nobs

logLik.cv_model <- function(object, ...) {
  df <- model_facts(object)$parameters
  structure(object$loglik, df = df, nobs = object$nobs, class = "logLik")
}

predict.cv_model <- function(object, horizon = n.ahead, ..., n.ahead = 10, newdata = NULL) { # nolint
  if (is.null(newdata)) {
    cv_forecast(object, horizon, ...)
  } else if (any(object$names %in% colnames(newdata))) {
    cv_forecast(object, horizon, ..., data = newdata)
  } else {
    if (missing(horizon) && missing(n.ahead)) horizon <- NROW(newdata)
    cv_forecast(object, horizon, ..., exog = newdata)
  }
}

update.cv_model <- function(object, ...) {
  changes <- list(...)
  if (length(changes) > sum(nzchar(names(changes)))) {
    fail("name each change, as in update(model, lags = 3).", "cv_model_error")
  }
  refuse_spellings(changes[names(changes) %in% names(our_names)], names(formals(cv_var)), NULL)
  ask_python("update", c(list(model = object), changes), sys.call())
}

anova.cv_model <- function(object, ...) {
  models <- list(object, ...)
  written <- vapply(as.list(substitute(list(object, ...)))[-1], function(x) deparse(x)[1], "")
  if (length(models) == 1 && !is.null(object$general)) {
    models <- list(object, object$general)
    written <- c(written, "general")
  }
  comparison <- cv_compare(stats::setNames(models, make.unique(written)))
  rows <- comparison$table
  table <- data.frame(
    npar = rows$parameters, logLik = rows$loglik, Chisq = rows$statistic, Df = rows$df,
    `Pr(>Chisq)` = rows$pvalue, row.names = rows$model, check.names = FALSE
  )
  tested <- nzchar(rows$against)
  heading <- c(
    sprintf("Likelihood-ratio tests on %d rows", rows$nobs[1]),
    sprintf("%s is tested against %s.", rows$model[tested], rows$against[tested]),
    if (!any(tested)) "No model is nested in another.",
    strwrap(comparison$notes), ""
  )
  structure(table, heading = heading, class = c("anova", "data.frame"))
}

# As for lm() with a matrix on the left: a column for each sample, which is itself a matrix.
simulate.cv_model <- function(object, nsim = 1, seed = NULL, ..., nobs = object$nobs) {
  if (!is.null(seed)) {
    earlier <- get0(".Random.seed", globalenv())
    if (!is.null(earlier)) on.exit(assign(".Random.seed", earlier, globalenv())) # nolint
    set.seed(seed)
  }
  samples <- lapply(seq_len(nsim), function(i) as.matrix(cv_simulate(object, nobs, ...)))
  structure(
    samples,
    names = paste0("sim_", seq_len(nsim)), class = "data.frame", seed = seed,
    row.names = attr(as.data.frame(samples[[1]]), "row.names")
  )
}

irf.cv_model <- function(x, impulse = NULL, response = NULL, n.ahead = 10, ortho = TRUE, # nolint
                         cumulative = FALSE, boot = TRUE, ci = 0.95, runs = 100, seed = NULL, ...) {
  responses <- cv_irf(
    x, n.ahead, ...,
    draws = if (boot) runs else 0, level = ci, cumulative = cumulative, orthogonal = ortho,
    seed = seed
  )
  if (inherits(responses, "cv_cases")) {
    return(lapply(as.list(responses), varirf_of, impulse, response))
  }
  varirf_of(responses, impulse, response)
}

fevd.cv_model <- function(x, n.ahead = 10, ...) { # nolint: object_name_linter.
  shares <- cv_fevd(x, n.ahead, ...)$point
  by_variable <- lapply(asplit(shares, 2), matrix, nrow(shares))
  structure(lapply(by_variable, `colnames<-`, dimnames(shares)[[3]]), class = "varfevd")
}
