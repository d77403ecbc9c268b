# The one door to Python: a request and a reply, both JSON.

package_version_text <- function() {
  as.character(utils::packageVersion("causalvar"))
}

# Send the arguments that the calling wrapper was given; Python has the same defaults.
call_verb <- function(name) {
  wrapper <- parent.frame()
  defaults <- formals(sys.function(sys.parent()))
  call <- sys.call(sys.parent())
  arguments <- list()
  refuse_extras(wrapper, names(defaults), call)
  for (argument in setdiff(names(defaults), "...")) {
    if (!eval(call("missing", as.name(argument)), wrapper)) {
      arguments[argument] <- list(get(argument, wrapper))
    } else if (identical(deparse(defaults[argument]), paste0("list(", argument, " = )"))) {
      fail(paste0(argument, " is missing, and has no default."), "cv_model_error", call)
    }
  }
  if (takes_a_seed(names(defaults), wrapper) && is.null(get("seed", wrapper))) {
    arguments[["seed"]] <- sample.int(.Machine$integer.max, 1)
  }
  value <- ask_python(name, arguments, call)
  if (is.null(value)) invisible() else value
}

# A verb that gained its seed later takes one only when it draws, which keeps R's stream as it was.
takes_a_seed <- function(arguments, wrapper) {
  "seed" %in% arguments &&
    (match("seed", arguments) < match("...", arguments) || makes_draws(arguments, wrapper))
}

# A prior's `draws` are those of a chain, which only some priors need.
makes_draws <- function(arguments, wrapper) {
  if ("aggregate" %in% arguments) {
    chosen <- c(wrapper$volatility, wrapper$tails, wrapper$aggregate)
    isTRUE(wrapper$fill) || length(chosen) > 0 || are_several_tables(wrapper$data)
  } else {
    any(wrapper$draws > 0)
  }
}

# A named list of series of one frequency is one table's columns.
are_several_tables <- function(x) {
  is.list(x) && !is.object(x) && all(vapply(x, is_table, NA)) &&
    (is.null(names(x)) || !all(vapply(x, stats::is.ts, NA)) ||
       length(unique(lapply(x, stats::frequency))) > 1)
}

# What the second number of a date such as c(2012, 7) counts.
frequency_among <- function(arguments) {
  series <- lapply(arguments, function(x) if (inherits(x, "cv_model")) x[["resid"]] else x)
  dated <- Find(function(x) stats::is.ts(x) && stats::tsp(x)[1] >= 1000, series)
  if (!is.null(dated)) stats::frequency(dated)
}

ask_python <- function(name, arguments, call = NULL) {
  request <- list(
    name = name,
    version = package_version_text(),
    interactive = interactive(),
    frequency = frequency_among(arguments),
    arguments = lapply(arguments, encode),
    held = held_tables(arguments)
  )
  reply <- jsonlite::parse_json(python_gateway()(as_json(request)))
  for (text in reply$warnings) {
    warning(warningCondition(text, class = "cv_warning", call = short_call(call)))
  }
  if (isTRUE(reply$interrupted)) {
    signalCondition(structure(list(), class = c("interrupt", "condition")))
    invokeRestart("abort")
  }
  if (!is.null(reply$error)) fail(reply$error$message, reply$error$class, call)
  decode(reply$value)
}

fail <- function(message, class, call = NULL) {
  stop(errorCondition(message, class = c(class, "cv_error"), call = short_call(call)))
}

# Under do.call() a call holds whole functions and data sets.
short_call <- function(call) {
  if (length(deparse(call, nlines = 5)) < 5) call
}

as_json <- function(node) {
  json <- jsonlite::toJSON(node, auto_unbox = TRUE, digits = I(17), null = "null")
  as.character(json)
}

value_json <- function(value) as_json(encode(value))

from_json <- function(json) decode(jsonlite::parse_json(json))
