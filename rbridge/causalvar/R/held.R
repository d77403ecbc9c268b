# A verb's tables as R holds them, for Python's causalvar_r.held to compare with the rows that it
# used. This is a second opinion, so it must call nothing of encode.R.

held_tables <- function(arguments) {
  given <- arguments[intersect(c("data", "controls", "exog", "instrument"), names(arguments))]
  # Beside the data, a table with no labels of its own is matched by position.
  labelled <- names(given) == "data" | vapply(given, has_labels, NA)
  tables <- Filter(Negate(is.null), lapply(given[labelled], held_table))
  if (length(tables) > 0) tables
}

has_labels <- function(x) {
  if (is.data.frame(x)) {
    .row_names_info(x) > 0 || any(vapply(x, is_time, NA))
  } else {
    inherits(x, c("ts", "zoo")) || !is.null(rownames(x))
  }
}

held_table <- function(x) {
  labels <- if (inherits(x, c("ts", "zoo", "data.frame", "matrix"))) held_labels(x)
  if (is.null(labels)) {
    return(NULL)
  }
  if (inherits(x, "zoo")) x <- zoo::coredata(x)
  columns <- if (is.data.frame(x)) as.list(x) else asplit(matrix(x, NROW(x)), 2)
  plain <- vapply(columns, function(column) is.numeric(column) && !is.object(column), NA)
  plain <- plain & lengths(columns) == NROW(x)
  names <- if (!is.null(colnames(x))) I(enc2utf8(colnames(x)[plain]))
  c(labels, list(names = names, columns = unname(lapply(columns[plain], packed))))
}

packed <- function(numbers) {
  jsonlite::base64_enc(writeBin(as.double(numbers), raw(), endian = "little"))
}

# The rows' labels are times on a `clock`, a series' `time`, or each a `name` or a `number`.
held_labels <- function(x) {
  if (stats::is.ts(x)) {
    return(series_labels(as.vector(stats::time(x)), stats::frequency(x)))
  }
  if (inherits(x, "zoo")) {
    times <- zoo::index(x)
    counted <- is.numeric(times) && !is.object(times)
    return(if (counted) series_labels(times, c(stats::frequency(x), 1)[1]) else clock_labels(times))
  }
  dates <- if (is.data.frame(x)) Filter(is_time, as.list(x))
  if (length(dates) > 0) {
    return(if (length(dates) == 1) clock_labels(dates[[1]]))
  }
  labels <- if (is.data.frame(x)) attr(x, "row.names") else rownames(x)
  if (is.null(labels)) labels <- seq_len(nrow(x))
  list(kind = if (is.character(labels)) "name" else "number", labels = I(as.character(labels)))
}

is_time <- function(x) inherits(x, c("Date", "POSIXt", "yearqtr", "yearmon"))

series_labels <- function(times, frequency) {
  if (!isTRUE(times[1] >= 1000 && times[1] < 10000)) {
    ticks <- if (frequency < 1) times else (times - 1) * frequency + 1
    list(kind = "number", labels = I(sprintf("%.0f", ticks)))
  } else if (frequency %in% c(1, 2, 4, 12)) {
    months <- floor(times * 12 + 1e-4)
    list(kind = "clock", labels = I(sprintf("%.0f-%02.0f-01", months %/% 12, months %% 12 + 1)))
  } else {
    list(kind = "time", labels = I(times))
  }
}

clock_labels <- function(times) {
  if (inherits(times, c("yearqtr", "yearmon"))) {
    series_labels(as.vector(unclass(times)), 12)
  } else if (inherits(times, "POSIXt")) {
    list(kind = "clock", labels = I(format(times, "%F %T")), seconds = packed(as.POSIXct(times)))
  } else if (inherits(times, "Date")) {
    list(kind = "clock", labels = I(format(times, "%F")))
  }
}
