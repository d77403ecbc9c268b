# R's generics on causalvar's results.

print.cv_result <- function(x, ...) {
  writeLines(attr(x, "text"))
  invisible(x)
}

summary.cv_result <- function(object, ...) {
  structure(list(result = object, table = as.data.frame(object)), class = "summary.cv_result")
}

print.summary.cv_result <- function(x, ...) {
  print(x$result)
  if (inherits(x$result, "cv_model")) {
    for (equation in unique(x$table$equation)) {
      rows <- x$table[x$table$equation == equation, ]
      estimates <- as.matrix(rows[c("coef", "stderr", "t", "pvalue")])
      dimnames(estimates) <- list(rows$regressor, c("Estimate", "Std. Error", "t", "Pr(>|t|)"))
      cat("\nEquation for ", equation, "\n", sep = "")
      stats::printCoefmat(estimates, signif.legend = FALSE, ...)
    }
  }
  invisible(x)
}

as.data.frame.cv_result <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  options <- list(...)
  options$stringsAsFactors <- NULL # nolint
  ask_python("to_frame", c(list(result = x), options))
}

coef.cv_model <- function(object, ...) object$coef

vcov.cv_model <- function(object, ...) ask_python("vcov", list(model = object))

confint.cv_model <- function(object, parm, level = 0.95, ...) {
  table <- as.data.frame(object)
  freedom <- object$nobs - stats::ave(table$coef, table$equation, FUN = length)
  tails <- (1 + c(-1, 1) * level) / 2
  ends <- table$coef + table$stderr * outer(freedom, tails, function(df, p) stats::qt(p, df))
  dimnames(ends) <- list(paste0(table$equation, ":", table$regressor), paste(100 * tails, "%"))
  if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

residuals.cv_model <- function(object, ...) object$resid

fitted.cv_model <- function(object, ...) object$fitted

nobs.cv_model <- function(object, ...) object$nobs

logLik.cv_model <- function(object, ...) {
  df <- ask_python("parameters", list(model = object))
  structure(object$loglik, df = df, nobs = object$nobs, class = "logLik")
}

predict.cv_model <- function(object, horizon = n.ahead, ..., n.ahead = 10) { # nolint
  cv_forecast(object, horizon, ...)
}

broom_names <- c(
  regressor = "term", coef = "estimate", point = "estimate", stderr = "std.error",
  t = "statistic", pvalue = "p.value", lower = "conf.low", upper = "conf.high"
)

tidy.cv_result <- function(x, ...) {
  table <- as.data.frame(x, ...)
  renamed <- names(table) %in% names(broom_names) & !broom_names[names(table)] %in% names(table)
  names(table)[renamed] <- broom_names[names(table)[renamed]]
  table
}

tidy.cv_model <- function(x, conf.int = FALSE, conf.level = 0.95, ...) { # nolint
  table <- tidy.cv_result(x, ...)
  if (conf.int) table[c("conf.low", "conf.high")] <- stats::confint(x, level = conf.level)
  table
}

glance.cv_result <- function(x, ...) {
  fields <- unclass(x)[setdiff(names(x), "notes")]
  lone <- Filter(function(field) is.atomic(field) && length(field) == 1, fields)
  names(lone)[names(lone) == "pvalue"] <- "p.value"
  list2DF(lapply(lone, as.vector), 1)
}

glance.cv_model <- function(x, ...) {
  loglik <- stats::logLik(x)
  data.frame(
    lags = x$lags, nobs = x$nobs, df = attr(loglik, "df"), logLik = x$loglik,
    AIC = stats::AIC(loglik), BIC = stats::BIC(loglik), root = x$roots[1]
  )
}

cv_to_latex <- function(result, ...) ask_python("to_latex", list(result = result, ...), sys.call())

cv_to_dot <- function(result) ask_python("to_dot", list(result = result), sys.call())

cv_write <- function(study, folder) {
  invisible(ask_python("write", list(result = study, folder = folder), sys.call()))
}
