# What a result carries so that it can be shown with no Python: its table, its chart and its
# summary, each as JSON. One that an early release saved has none, and then Python is asked.

kept <- function(x, part) {
  json <- attr(x, "kept")[[part]]
  if (!is.null(json)) from_json(json)
}

kept_or_asked <- function(x, part, method) {
  value <- kept(x, part)
  if (is.null(value)) ask_python(method, list(result = x)) else value
}

# Choosing shocks and responses is so common that it must not need Python.
is_selection <- function(x, options) {
  known <- list(shock = x[["shock_names"]], response = x[["names"]])
  chosen <- names(options)
  inherits(x, "cv_paths") && length(chosen) > 0 && all(chosen %in% names(known)) &&
    all(mapply(function(x, all) is.character(x) && all(x %in% all), options, known[chosen]))
}

table_for <- function(x, options) {
  options <- Filter(Negate(is.null), options)
  if (length(options) == 0) {
    return(kept_or_asked(x, "table", "to_frame"))
  }
  table <- if (is_selection(x, options)) kept(x, "table")
  if (is.null(table)) {
    return(ask_python("to_frame", c(list(result = x), options)))
  }
  wanted <- utils::modifyList(list(shock = x$shock_names, response = x$names), options)
  places <- Map(match, table[names(wanted)], wanted)
  rows <- order(places$shock, places$response, na.last = NA)
  `rownames<-`(table[rows, , drop = FALSE], NULL)
}

chart_for <- function(x, options, call) {
  chart <- kept(x, "chart")
  if (!is.null(chart) && length(options) == 0) {
    return(chart)
  }
  if (isFALSE(kept(x, "has_chart")) && !python_at_hand()) {
    fail("this kind of result has no picture.", "cv_model_error", call)
  }
  selects <- !is.null(chart) && inherits(x, "cv_responses") && is_selection(x, options)
  if (selects && !python_at_hand()) {
    return(selected_panels(chart, x, options))
  }
  ask_python("chart", c(list(result = x), options), call)
}

selected_panels <- function(chart, x, options) {
  wanted <- utils::modifyList(list(shock = x$shock_names, response = x$names), options)
  unit <- chart$panels[[length(chart$panels)]]$x_label
  cells <- expand.grid(wanted, stringsAsFactors = FALSE)
  chart$panels <- unname(Map(function(shock, response) {
    place <- (match(response, x$names) - 1) * length(x$shock_names) + match(shock, x$shock_names)
    panel <- chart$panels[[place]]
    panel[c("title", "x_label", "y_label")] <- list(paste(shock, "shock on", response), unit, "")
    panel$y_range <- NULL
    panel
  }, cells$shock, cells$response))
  grid <- all(lengths(wanted) > 1)
  chart$columns <- if (grid) length(wanted$shock) else grDevices::n2mfrow(nrow(cells))[2]
  chart
}
