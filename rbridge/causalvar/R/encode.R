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
  } else if (!is.atomic(x)) {
    fail(paste0("causalvar cannot use a ", class(x)[1], " as an argument."), "cv_model_error")
  } else {
    encode_atoms(x)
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
    list(`$` = "times", values = I(format(x, "%Y-%m-%d %H:%M:%S")))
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

encode_table <- function(x) {
  node <- list(
    `$` = "table", names = texts(colnames(x)), series = is.null(dim(x)),
    notes = texts(attr(x, "notes")), transform = attr(x, "transform")
  )
  if (inherits(x, "zoo")) {
    dates <- zoo::index(x)
    x <- zoo::coredata(x)
    if (is.object(dates) || !is.numeric(dates)) node$rows <- encode_vector(dates)
  } else if (stats::is.ts(x)) {
    # A series that starts at 1 was given no dates.
    if (stats::tsp(x)[1] >= 1000) {
      node[c("start", "frequency")] <- stats::tsp(x)[c(1, 3)]
    }
  } else if (!is.data.frame(x) || is.character(attr(x, "row.names"))) {
    node$rows <- texts(rownames(x))
  }
  columns <- if (is.data.frame(x)) x else asplit(matrix(x, NROW(x)), 2)
  node$columns <- unname(lapply(columns, function(column) encode_vector(unname(c(column)))))
  node
}
