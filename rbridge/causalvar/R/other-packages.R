# Methods for the generics of sandwich, lmtest, car, forecast and modelsummary.
# nolint start: object_name_linter.

# sandwich's estimators need a model of lm's kind, which vars' is.
for_sandwich <- function(x) {
  if (!inherits(x, "cv_var") || length(x$recipe) > 1 || is_posterior(as.data.frame(x))) {
    fail("sandwich's estimators need an unrestricted VAR, by least squares.", "cv_model_error")
  }
  as_varest(x)
}

vcovHC.cv_model <- function(x, ...) {
  in_order_of(as.data.frame(x), sandwich::vcovHC(for_sandwich(x), ...))
}

estfun.cv_model <- function(x, ...) sandwich::estfun(for_sandwich(x), ...)

bread.cv_model <- function(x, ...) sandwich::bread(for_sandwich(x), ...)

# A covariance with a row for each of the table's. lm has the constant first, under another name.
in_order_of <- function(table, covariance) {
  cells <- cell_names(table)
  theirs <- sub(":[(]Intercept[)]$", ":const", rownames(covariance))
  if (identical(dim(covariance), rep(length(cells), 2))) {
    places <- if (all(cells %in% theirs)) match(cells, theirs) else seq_along(cells)
    return(`dimnames<-`(covariance[places, places, drop = FALSE], list(cells, cells)))
  }
  fail("the covariance must have a row and a column for each row of vcov(x).", "cv_model_error")
}

# An estimator that cannot take our model may take vars'.
covariance_by <- function(estimator, x, table, ...) {
  if (!is.function(estimator)) {
    return(in_order_of(table, estimator))
  }
  found <- tryCatch(estimator(x, ...), error = function(fault) estimator(for_sandwich(x), ...))
  in_order_of(table, found)
}

tested_table <- function(x) {
  table <- as.data.frame(x)
  if (is_posterior(table)) fail("a posterior has no t-tests. Use confint().", "cv_model_error")
  table
}

coeftest.cv_model <- function(x, vcov. = NULL, df = NULL, ...) {
  table <- tested_table(x)
  stderr <- if (is.null(vcov.)) table$stderr else sqrt(diag(covariance_by(vcov., x, table, ...)))
  if (is.null(df)) df <- cell_freedom(x, table)
  df[df <= 0] <- Inf
  t <- table$coef / stderr
  law <- if (all(is.finite(df))) "t" else "z"
  columns <- c("Estimate", "Std. Error", paste(law, "value"), sprintf("Pr(>|%s|)", law))
  structure(
    cbind(table$coef, stderr, t, 2 * stats::pt(-abs(t), df)),
    dimnames = list(cell_names(table), columns), class = "coeftest",
    method = paste(law, "test of coefficients"), df = min(df), nobs = x$nobs
  )
}

# F has the degrees of freedom of the equations that the hypothesis touches: for one, as in lm().
linearHypothesis.cv_model <- function(model, hypothesis.matrix, rhs = NULL, test = c("F", "Chisq"),
                                      vcov. = NULL, ...) {
  table <- tested_table(model)
  cells <- cell_names(table)
  weights <- hypothesis.matrix
  if (is.character(weights)) weights <- car::makeHypothesis(cells, weights)
  touched <- which(colSums(rbind(weights) != 0)[seq_along(cells)] > 0)
  equations <- touched[!duplicated(equation_names(table)[touched])]
  car::linearHypothesis.default(
    model, hypothesis.matrix, rhs, match.arg(test),
    vcov. = if (!is.null(vcov.)) covariance_by(vcov., model, table),
    coef. = stats::setNames(table$coef, cells),
    error.df = sum(cell_freedom(model, table)[equations]), ...
  )
}

forecast.cv_model <- function(object, h = 10, level = c(80, 95), fan = FALSE, ...) {
  level <- sort(if (fan) seq(51, 99, 3) else if (all(level < 1)) 100 * level else level)
  ahead <- cv_forecast(object, h, level = level / 100, ...)
  if ("unit" %in% names(as.data.frame(ahead))) {
    fail("forecast() cannot hold several units. Use cv_forecast().", "cv_model_error")
  }
  dated <- stats::is.ts(ahead$point)
  mean <- if (dated) ahead$point else stats::ts(ahead$point, start = object$nobs + 1)
  # After a gap the past is no ts, and other options change what is forecast.
  same <- !any(names(list(...)) %in% c("data", "original", "growth", "period"))
  has_past <- same && dated == stats::is.ts(object$resid)
  bands <- ahead$bands[order(band_levels(ahead))]
  method <- sub("\n.*", "", attr(object, "text"))
  each <- lapply(stats::setNames(seq_len(ncol(mean)), colnames(mean)), function(j) {
    name <- colnames(mean)[j]
    ends <- function(side) {
      values <- do.call(cbind, lapply(bands, function(band) as.vector(band[[side]][, j])))
      stats::ts(
        values, stats::tsp(mean)[1],
        frequency = stats::frequency(mean), names = paste0(level, "%")
      )
    }
    one <- list(
      method = method, level = level, mean = mean[, j], lower = ends(1), upper = ends(2),
      series = name
    )
    if (has_past && name %in% object$names) {
      one$fitted <- stats::as.ts(object$fitted[, name])
      one$residuals <- stats::as.ts(object$resid[, name])
      one$x <- one$fitted + one$residuals
    }
    structure(one, class = "forecast")
  })
  methods <- stats::setNames(rep(method, length(each)), names(each))
  structure(list(model = object, forecast = each, method = methods), class = "mforecast")
}

# modelsummary would print a measure that it does not know with every digit.
glance_custom.cv_model <- function(x, ...) data.frame(root = round(largest_root(x), 3))

model_performance.cv_projections <- function(model, ...) data.frame(nobs = max(model$nobs))

model_performance.cv_cases <- function(model, ...) data.frame(cases = length(model))

# modelsummary asks for this first.
model_parameters.cv_model <- function(model, ci = 0.95, ..., component = "coefficients",
                                      vcov = NULL) {
  level <- if (is.null(ci)) 0.95 else ci
  table <- tidy(model, conf.int = TRUE, conf.level = level, component = component, vcov = vcov)
  as_parameters(table, level)
}

model_parameters.cv_projections <- function(model, ci = NULL, ...) {
  table <- tidy(model, long = TRUE)
  if (!is.null(ci) && !ci %in% table$level) {
    fail("these projections have no bands of that level. Make them with level.", "cv_model_error")
  }
  level <- c(ci, table$level)[1]
  table <- table[table$level == level, ]
  # A response that is fixed by construction has no error.
  table$std.error[table$std.error %in% 0] <- NA
  table$statistic <- table$estimate / table$std.error
  table$p.value <- 2 * stats::pnorm(-abs(table$statistic))
  table$term <- paste0("h", table$horizon)
  as_parameters(table, level)
}

model_parameters.cv_cases <- function(model, ...) {
  projected <- inherits(model[[1]], "cv_projections")
  (if (projected) model_parameters.cv_projections else model_parameters.cv_model)(model, ...)
}

# modelsummary needs each term once, so a term carries its equation and its like, but for those
# that the table's shape, which it does not pass on, tells apart.
as_parameters <- function(table, level) {
  table[setdiff(c("statistic", "p.value"), names(table))] <- NA_real_
  shape <- dynGet("shape", NULL)
  keys <- intersect(c("case", "component", "equation", "response", "term", "column"), names(table))
  named <- setdiff(keys, if (is.list(shape)) setdiff(shape$group_name, "term"))
  structure(
    data.frame(
      Parameter = do.call(paste, c(unname(table[named]), sep = ":")),
      Coefficient = table$estimate, SE = table$std.error, CI = level,
      CI_low = table$conf.low, CI_high = table$conf.high, t = table$statistic, p = table$p.value,
      table[setdiff(keys, "term")]
    ),
    class = c("parameters_model", "data.frame")
  )
}
# nolint end
