# R values as the nodes that Python's causalvar_r.incoming reads. Names are only ever data.

encode <- function(x) {
  if (is.null(x)) {
    NULL
  } else if (inherits(x, "cv_result")) {
    list(`$` = "result", json = attr(x, "json"))
  } else if (inherits(x, vars_classes)) {
    encode_vars_model(x)
  } else if (is_table(x)) {
    encode_table(x)
  } else if ((is.list(x) && !is.object(x)) || (is.character(x) && !is.null(names(x)))) {
    list(`$` = "list", names = texts(names(x)), items = unname(lapply(x, encode)))
  } else if (inherits(x, "POSIXlt")) {
    encode(as.POSIXct(x))
  } else if (!is.atomic(x)) {
    fail(paste0("causalvar cannot use a ", class(x)[1], " as an argument."), "cv_model_error")
  } else {
    encode_atoms(known_atoms(x))
  }
}

# Classes whose values are read rightly. Any other may keep its meaning or its dates elsewhere.
known_classes <- c(
  "Date", "POSIXt", "yearqtr", "yearmon", "factor", "AsIs", "difftime", "table", "labelled",
  "haven_labelled", "units", "pseries", "ts", "zoo", "timeSeries", "numeric", "matrix"
)

known_atoms <- function(x) {
  if (inherits(x, "integer64")) {
    bytes <- writeBin(as.vector(unclass(x)), raw(), endian = "little")
    halves <- matrix(readBin(bytes, "integer", 2 * length(x), endian = "little"), 2)
    low <- ifelse(is.na(halves[1, ]), 2^31, halves[1, ] %% 2^32)
    halves[2, ] * 2^32 + low
  } else if (inherits(x, c("yearquarter", "yearmonth", "yearweek"))) {
    as.Date(as.vector(unclass(x)), origin = "1970-01-01")
  } else if (!is.object(x) || is.character(x) || inherits(x, known_classes)) {
    x
  } else {
    advice <- "Convert it to numbers, dates, a ts, a zoo or a data frame."
    text <- sprintf("causalvar does not know the class '%s'. %s", class(x)[1], advice)
    fail(text, "cv_data_error")
  }
}

encode_atoms <- function(x) {
  if (length(x) != 1 || !is.null(dim(x))) {
    encode_vector(x)
  } else if (isTRUE(nzchar(names(x))) && (is.numeric(x) || is.logical(x))) {
    list(`$` = "named", name = unclass(texts(names(x))), value = encode_scalar(x))
  } else {
    encode_scalar(x)
  }
}

is_table <- function(x) {
  inherits(x, c("data.frame", "ts", "zoo")) || (is.matrix(x) && !is.null(unlist(dimnames(x))))
}

# Text of unknown encoding is taken as UTF-8 if it can be, as in a session with the C locale.
texts <- function(x) {
  if (is.null(x)) {
    return(NULL)
  }
  x <- as.character(x)
  Encoding(x[Encoding(x) == "unknown" & validUTF8(x)]) <- "UTF-8"
  I(enc2utf8(unname(x)))
}

encode_scalar <- function(x) {
  if (is.na(x) || is.infinite(x)) {
    list(`$` = "float", value = if (is.na(x)) "nan" else format(x))
  } else if (is.logical(x) || (is.numeric(x) && !is.object(x))) {
    unname(x)
  } else {
    unclass(texts(as_text(x)))
  }
}

as_text <- function(x) {
  if (inherits(x, "yearqtr")) {
    sprintf("%dQ%d", floor(unclass(x) + 1e-6), round(unclass(x) %% 1 * 4) + 1)
  } else if (inherits(x, "yearmon")) {
    sprintf("%d-%02d", floor(unclass(x) + 1e-6), round(unclass(x) %% 1 * 12) + 1)
  } else {
    as.character(x)
  }
}

encode_vector <- function(x) {
  if (inherits(x, c("Date", "POSIXt"))) {
    encode_times(x)
  } else if (is.factor(x)) {
    list(`$` = "factor", values = texts(x), levels = texts(levels(factor(x))))
  } else if (is.logical(x) || (is.numeric(x) && !inherits(x, c("yearqtr", "yearmon")))) {
    # As doubles, or NA would arrive as TRUE or as the smallest integer.
    shape <- if (is.null(dim(x))) length(x) else dim(x)
    list(`$` = "array", shape = I(shape), values = I(as.double(x)), names = texts(names(x)))
  } else {
    texts(as_text(x))
  }
}

encode_times <- function(x) {
  layout <- "%Y-%m-%d %H:%M:%S"
  node <- list(`$` = "times", values = I(format(x, layout)))
  if (inherits(x, "POSIXt")) {
    zone <- c(attr(x, "tzone")[1], Sys.getenv("TZ"))
    zone <- if (any(nzchar(zone))) zone[nzchar(zone)][1] else suppressWarnings(Sys.timezone())
    node$zone <- if (zone %in% OlsonNames()) zone else "UTC"
    node$utc <- I(format(as.POSIXct(x), layout, tz = "UTC"))
  }
  node
}

encode_table <- function(x) {
  node <- list(
    `$` = "table", names = texts(colnames(x)), series = is.null(dim(x)),
    notes = texts(attr(x, "notes")), transform = attr(x, "transform"), by = attr(x, "by")
  )
  rows <- encode_rows(x)
  if (inherits(x, "zoo")) x <- zoo::coredata(x)
  columns <- if (is.data.frame(x)) x else asplit(matrix(known_atoms(x), NROW(x)), 2)
  columns <- lapply(columns, function(column) encode_vector(unname(c(known_atoms(column)))))
  c(node, rows, list(columns = unname(columns)))
}

# A table's labels as `rows`, its `times` with their `frequency`, or its row `numbers`.
encode_rows <- function(x) {
  if (inherits(x, "xts")) loadNamespace("xts")
  if (inherits(x, c("zoo", "ts"))) {
    times <- if (inherits(x, "zoo")) known_atoms(zoo::index(x)) else as.vector(stats::time(x))
    frequency <- if (!is.object(times) && is.numeric(times)) stats::frequency(x)
    if (is.null(frequency) || length(times) == 0) {
      list(rows = encode_vector(times))
    } else {
      list(times = encode_vector(times), frequency = frequency)
    }
  } else if (!is.data.frame(x) || is.character(attr(x, "row.names"))) {
    list(rows = texts(rownames(x)))
  } else if (.row_names_info(x) > 0) {
    list(numbers = encode_vector(attr(x, "row.names")))
  }
}
