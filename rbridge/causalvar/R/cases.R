# R's generics on Cases, and on a threshold VAR, whose coefficients are those of its regimes.

# Each case's table, after a column `case`.
stacked <- function(cases, table_of, ...) {
  tables <- lapply(as.list(cases), table_of, ...)
  table <- do.call(rbind, unname(tables))
  names(table)[names(table) == "case"] <- "inner_case"
  `rownames<-`(cbind(case = rep(names(tables), vapply(tables, nrow, 0L)), table), NULL)
}

# Whether every case came along, so that none needs Python.
are_at_hand <- function(cases) !any(vapply(unclass(cases), is.null, NA))

tidy.cv_cases <- function(x, ..., dates = FALSE) {
  options <- names(list(...))
  each_alone <- any(options %in% c("long", "conf.int", "component", "vcov")) ||
    (any(options %in% c("shock", "response")) && are_at_hand(x))
  table <- if (each_alone) stacked(x, tidy, ...) else tidy.cv_result(x, ...)
  if (dates) {
    table <- with_dates(table)
    if (is.character(table$case)) table$case <- real_dates(table$case)
  }
  table
}

glance.cv_cases <- function(x, ...) stacked(x, glance)

augment.cv_cases <- function(x, ...) stacked(x, augment, ...)

coef.cv_cases <- function(object, ...) lapply(as.list(object), stats::coef)

vcov.cv_cases <- function(object, ...) lapply(as.list(object), stats::vcov)

residuals.cv_cases <- function(object, ...) lapply(as.list(object), stats::residuals)

fitted.cv_cases <- function(object, ...) lapply(as.list(object), stats::fitted)

confint.cv_cases <- function(object, parm, ...) {
  each <- lapply(as.list(object), stats::confint, ...)
  ends <- do.call(rbind, each)
  rownames(ends) <- paste0(rep(names(each), vapply(each, nrow, 0L)), ":", rownames(ends))
  if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

coef.cv_threshold_var <- function(object, ...) stats::coef(object$regimes)

glance.cv_threshold_var <- function(x, ...) cbind(glance.cv_model(x), threshold = x$threshold)

summary.cv_threshold_var <- function(object, ...) {
  result <- summary.cv_result(object)
  result$regimes <- lapply(as.list(object$regimes), summary, ...)
  result
}
