# The nodes that Python's causalvar_r.outgoing writes, as plain R data.

decode <- function(node) {
  if (!is.list(node)) {
    return(node)
  }
  if (is.null(names(node))) {
    return(decode_list(node))
  }
  switch(node[["$"]],
    float = special_numbers(node$value),
    array = decode_array(node),
    cells = decode_cells(node),
    vector = stats::setNames(decode(node$values), unlist(node$names)),
    dict = stats::setNames(lapply(node$values, decode), unlist(node$keys)),
    matrix = decode_matrix(node),
    table = decode_table(node),
    result = decode_result(node)
  )
}

# A list of names or of numbers is a vector; a list of lists stays a list.
decode_list <- function(node) {
  items <- lapply(node, decode)
  lone <- vapply(node, function(x) is.atomic(x) || identical(x[["$"]], "float"), NA)
  if (length(items) == 0) {
    character()
  } else if (all(lone & lengths(items) == 1)) {
    unlist(items)
  } else {
    items
  }
}

special_numbers <- function(texts) {
  unname(c(nan = NA, inf = Inf, `-inf` = -Inf)[texts])
}

decode_array <- function(node) {
  values <- node$values
  flat <- unlist(values)
  if (is.character(flat)) {
    special <- vapply(values, is.character, NA)
    values[special] <- special_numbers(flat[special])
    flat <- unlist(values)
  }
  flat <- as.vector(flat, if (node$dtype == "bool") "logical" else "numeric")
  shape <- unlist(node$shape)
  if (length(shape) < 2) flat else aperm(array(flat, rev(shape)))
}

decode_cells <- function(node) {
  cells <- decode_list(lapply(node$values, function(x) if (is.null(x)) NA else x))
  if (is.null(node$places)) cells else cells[unlist(node$places)]
}

decode_matrix <- function(node) {
  x <- decode_array(node$values)
  dimnames(x) <- list(unlist(node$rows), unlist(node$columns))
  if (is.null(node$start)) x else stats::ts(x, unlist(node$start), frequency = node$frequency)
}

decode_table <- function(node) {
  rows <- if (is.null(node$rows)) .set_row_names(node$length) else unlist(node$rows)
  structure(
    lapply(node$columns, decode),
    names = as.character(unlist(node$names)),
    row.names = rows,
    notes = unlist(node$notes),
    transform = node$transform,
    by = node$by,
    seed = node$seed,
    class = "data.frame"
  )
}

decode_result <- function(node) {
  axes <- node$axes
  fields <- lapply(node$fields, decode)
  for (name in intersect(names(axes), names(fields))) {
    fields[name] <- list(with_dimnames(fields[[name]], lapply(axes[[name]], unlist)))
  }
  classes <- unlist(node$classes)
  if ("cv_test" %in% classes) {
    fields[htest_fields] <- as_htest(fields)[htest_fields]
    classes <- c(classes, "htest")
  }
  cases <- decode(node$cases)
  structure(
    if (is.null(cases)) fields else cases,
    class = classes, text = node$text, json = node$json, kept = node$kept,
    fields = if (!is.null(cases)) fields
  )
}

# Cases are a named list, so their own fields, such as `difference`, lie beside it.
`$.cv_cases` <- function(x, name) x[[name]]

`[[.cv_cases` <- function(x, i, ...) {
  if (is.character(i) && !i %in% names(x)) attr(x, "fields")[[i]] else x[i][[1]]
}

# Of many cases only the names come along, and Python is asked for those that are used.
`[.cv_cases` <- function(x, i, ...) {
  chosen <- unclass(x)[i]
  absent <- names(chosen)[vapply(chosen, is.null, NA) & names(chosen) %in% names(x)]
  if (length(absent) > 0) {
    chosen[absent] <- ask_python("cases", list(result = x, labels = absent))
  }
  chosen
}

as.list.cv_cases <- function(x, ...) x[seq_along(x)]

htest_fields <- c("p.value", "parameter", "method", "data.name")

as_htest <- function(test) {
  is_f <- length(test$df) == 2
  structure(
    list(
      statistic = stats::setNames(test$statistic, if (is_f) "F" else "Chi^2"),
      parameter = stats::setNames(test$df, if (is_f) c("df1", "df2") else "df"),
      p.value = test$pvalue, method = test$name, data.name = paste("null:", test$null)
    ),
    class = "htest"
  )
}

with_dimnames <- function(x, labels) {
  if (is.list(x)) {
    lapply(x, with_dimnames, labels)
  } else if (is.array(x)) {
    structure(x, dimnames = labels)
  } else if (!is.null(x)) {
    stats::setNames(x, labels[[1]])
  }
}
