# broom's verbs. As broom asks, they ignore the arguments that they do not know.

broom_names <- c(
  regressor = "term", coef = "estimate", point = "estimate", stderr = "std.error",
  t = "statistic", pvalue = "p.value", lower = "conf.low", upper = "conf.high"
)

tidy.cv_result <- function(x, ..., long = FALSE, dates = FALSE) {
  options <- list(...)
  known <- c(kept(x, "options"), if (inherits(x, "cv_paths")) c("shock", "response"))
  table <- table_for(x, options[names(options) %in% known])
  if (long) table <- by_level(table, x)
  if (dates) table <- with_dates(table)
  renamed <- names(table) %in% names(broom_names) & !broom_names[names(table)] %in% names(table)
  names(table)[renamed] <- broom_names[names(table)[renamed]]
  table
}

# The `bands` of connectedness are bands of frequencies, and have no levels.
band_levels <- function(x) if (!is.object(x[["bands"]])) as.numeric(names(x[["bands"]]))

# One row for each level of the bands, where the table has a pair of columns.
by_level <- function(table, x) {
  levels <- band_levels(x)
  ends <- lapply(c(lower = "^lower($|_)", upper = "^upper($|_)"), grep, names(table))
  if (length(levels) == 0 || length(levels) != length(ends$lower)) {
    return(table)
  }
  rows <- rep(seq_len(nrow(table)), length(levels))
  long <- table[rows, -unlist(ends), drop = FALSE]
  long$level <- rep(levels, each = nrow(table))
  long[names(ends)] <- lapply(ends, function(columns) unlist(table[columns], use.names = FALSE))
  `rownames<-`(long, NULL)
}

with_dates <- function(table) {
  dated <- grepl("(^|_)(date|origin)$", names(table)) & vapply(table, is.character, NA)
  table[dated] <- lapply(table[dated], real_dates)
  table
}

# The first day of each period. Labels that are no dates stay as they are.
real_dates <- function(labels) {
  days <- sub("^(\\d{4})$", "\\1-01", labels)
  for (i in 1:4) days <- sub(paste0("Q", i, "$"), sprintf("-%02d", 3 * i - 2), days)
  days <- sub("^(\\d{4}-\\d\\d)$", "\\1-01", days)
  dates <- if (any(grepl("\\d\\d:\\d\\d", days))) {
    as.POSIXct(sub("T", " ", days), "UTC", optional = TRUE)
  } else {
    as.Date(days, "%Y-%m-%d")
  }
  if (any(is.na(dates) & !is.na(labels) & nzchar(labels))) labels else dates
}

tidy.cv_model <- function(x, conf.int = FALSE, conf.level = 0.95, ..., # nolint: object_name_linter.
                          component = "coefficients", vcov = NULL) {
  if (!identical(component, "coefficients")) {
    if (!is.null(vcov)) fail("vcov is for the coefficients alone.", "cv_model_error")
    return(tidy_matrices(x, component, if (conf.int) conf.level))
  }
  table <- tidy.cv_result(x, ...)
  if (!is.null(vcov)) {
    table[c("std.error", "statistic", "p.value")] <- unname(coeftest.cv_model(x, vcov)[, -1])
  }
  if (conf.int) {
    half <- stats::qt((1 + conf.level) / 2, cell_freedom(x, as.data.frame(x))) * table$std.error
    table[c("conf.low", "conf.high")] <- list(table$estimate - half, table$estimate + half)
  }
  table
}

tidy_matrices <- function(x, component, level) {
  held <- intersect(c("a", "b", "impact", "long_run", "alpha", "beta"), names(x))
  values_of <- function(name) unname(as.matrix(x[[name]]))
  is_identity <- function(name) identical(values_of(name), diag(length(x$names)))
  structural <- Filter(Negate(is_identity), setdiff(held, c("alpha", "beta")))
  # Where A is the identity, the impact is B.
  if ("b" %in% structural && isTRUE(all.equal(values_of("b"), values_of("impact")))) {
    structural <- setdiff(structural, "impact")
  }
  choices <- c("coefficients", if (length(structural) > 0) "structural", held)
  if (length(component) == 0 || !all(component %in% choices[-1])) {
    choices <- paste0("\"", choices, "\"", collapse = ", ")
    fail(paste0("component, for this model, is one of ", choices, "."), "cv_model_error")
  }
  chosen <- union(if ("structural" %in% component) structural, setdiff(component, "structural"))
  table <- do.call(rbind, lapply(chosen, function(name) {
    values <- as.matrix(x[[name]])
    stderr <- x[[paste0(name, "_stderr")]]
    data.frame(
      component = rep(name, length(values)), term = rownames(values)[row(values)],
      column = colnames(values)[col(values)], estimate = as.vector(values),
      std.error = if (is.null(stderr)) NA_real_ * c(values) else as.vector(as.matrix(stderr))
    )
  }))
  # A fixed cell has no standard error.
  table$std.error[table$std.error %in% 0] <- NA
  table$statistic <- table$estimate / table$std.error
  table$p.value <- 2 * stats::pnorm(-abs(table$statistic))
  if (!is.null(level)) {
    half <- stats::qnorm((1 + level) / 2) * table$std.error
    table[c("conf.low", "conf.high")] <- list(table$estimate - half, table$estimate + half)
  }
  table
}

glance.cv_result <- function(x, ...) {
  fields <- unclass(x)[setdiff(names(x), c("notes", if (inherits(x, "htest")) htest_fields))]
  lone <- Filter(function(field) is.atomic(field) && length(field) == 1, fields)
  names(lone)[names(lone) == "pvalue"] <- "p.value"
  list2DF(lapply(lone, as.vector), 1)
}

glance.cv_model <- function(x, ...) {
  loglik <- stats::logLik(x)
  data.frame(
    lags = x$lags, nobs = x$nobs, df = attr(loglik, "df"), logLik = x$loglik,
    AIC = stats::AIC(loglik), BIC = stats::BIC(loglik), root = largest_root(x)
  )
}

augment.cv_model <- function(x, ..., dates = FALSE) {
  rows <- model_facts(x)$rows
  table <- rows[rep(seq_len(x$nobs), length(x$names)), , drop = FALSE]
  table$equation <- rep(x$names, each = x$nobs)
  fitted <- as.vector(as.matrix(x$fitted))
  resid <- as.vector(as.matrix(x$resid))
  table[c("value", ".fitted", ".resid")] <- list(fitted + resid, fitted, resid)
  `rownames<-`(if (dates) with_dates(table) else table, NULL)
}
