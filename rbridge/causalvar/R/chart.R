# A chart as both kinds of graphics need it: with the user's settings, and its marks in pieces.

# Base graphics' names for what a chart has; all other options are the result's own.
styled_chart <- function(x, options, call) {
  if (length(options) > sum(nzchar(names(options)))) {
    fail("name each option of a plot, as in plot(x, shock = \"rate\").", "cv_model_error", call)
  }
  looks <- c("main", "title", "sub", "caption", "col", "lwd", "xlim", "ylim", "xlab", "ylab")
  chart <- chart_for(x, options[!names(options) %in% looks], call)
  # The default PDF device lacks these two signs.
  plain <- function(text) gsub("\u221e", "Inf", gsub("\u2212", "-", text))
  chart <- rapply(chart, plain, "character", how = "replace")
  texts <- c(main = "title", title = "title", sub = "caption", caption = "caption")
  for (name in intersect(names(texts), names(options))) {
    chart[[texts[name]]] <- paste(options[[name]], collapse = " ")
    if (texts[name] == "title") chart$titled <- TRUE
  }
  if (chart$kind == "Diagram") {
    edges <- c("edges", "legend")
    chart[edges] <- restyled(chart[edges], options)
    return(chart)
  }
  marks <- restyled(lapply(chart$panels, `[[`, "marks"), options)
  axes <- c(xlim = "x_range", ylim = "y_range", xlab = "x_label", ylab = "y_label")
  given <- Filter(Negate(is.null), options[intersect(names(axes), names(options))])
  chart$panels <- Map(function(panel, marks) {
    panel$marks <- as.list(marks)
    panel[axes[names(given)]] <- given
    panel
  }, chart$panels, marks)
  chart
}

# `col` replaces the series' colours in turn. Greys stay, unless there is nothing else.
restyled <- function(groups, options) {
  drawn <- Filter(function(mark) mark$kind != "Rule", unlist(unname(groups), recursive = FALSE))
  colours <- unique(vapply(drawn, `[[`, "", "colour"))
  grey <- vapply(colours, function(colour) length(unique(c(grDevices::col2rgb(colour)))) == 1, NA)
  if (!all(grey)) colours <- colours[!grey]
  wanted <- options[["col"]]
  lapply(groups, lapply, function(mark) {
    place <- match(mark$colour, colours)
    if (mark$kind != "Rule" && isTRUE(place <= length(wanted))) {
      mark$colour <- grDevices::adjustcolor(wanted[place])
    }
    if (mark$kind %in% c("Line", "Edge")) mark$width <- c(options[["lwd"]], mark$width)[1]
    mark
  })
}

# The marks or edges that the legend explains.
chart_key <- function(chart) {
  marks <- chart[["legend"]]
  if (chart$kind != "Diagram") marks <- unlist(lapply(chart$panels, `[[`, "marks"), FALSE)
  key <- Filter(function(mark) isTRUE(nzchar(mark$label)), marks)
  key[!duplicated(vapply(key, `[[`, "", "label"))]
}

panel_limits <- function(panel) {
  extent <- function(fields, vertical, given) {
    values <- unlist(lapply(panel$marks, function(mark) {
      if (mark$kind == "Rule") mark$at[mark$vertical == vertical] else mark[fields]
    }))
    if (!any(is.finite(values))) values <- 0:1
    if (is.null(given)) range(values, finite = TRUE) else given
  }
  list(
    x = extent("x", TRUE, panel$x_range),
    y = extent(c("y", "lower", "upper"), FALSE, panel$y_range)
  )
}

# A mark's unbroken stretches. A band at one place is given a width, so that it shows.
mark_runs <- function(mark) {
  values <- list2DF(lapply(mark[intersect(c("x", "y", "lower", "upper"), names(mark))], rep_len,
    length.out = length(mark$x)
  ))
  known <- stats::complete.cases(values)
  runs <- unname(split(values[known, ], cumsum(!known)[known]))
  if (mark$kind != "Band") {
    return(runs)
  }
  half <- 0.25 * min(if (nrow(values) > 1) abs(diff(mark$x)) else 1, na.rm = TRUE)
  lapply(runs, function(run) {
    if (nrow(run) > 1) run else replace(run[c(1, 1), ], "x", run$x + c(-half, half))
  })
}

# A graph's boxes, and each edge's curve, head and label, in inches.
diagram_shapes <- function(diagram) {
  places <- t(vapply(diagram$nodes, function(node) c(node$x, node$y), c(0, 0)))
  halves <- t(vapply(diagram$nodes, function(node) c(node$width, node$height) / 2, c(0, 0)))
  edges <- lapply(diagram$edges, edge_shape, places, halves)
  extent <- do.call(rbind, c(list(places - halves, places + halves), lapply(edges, `[[`, "curve")))
  list(
    places = places, halves = halves, edges = edges, extent = apply(extent, 2, range),
    labels = vapply(diagram$nodes, `[[`, "", "label"),
    colours = vapply(diagram$nodes, `[[`, "", "colour")
  )
}

edge_shape <- function(edge, places, halves) {
  start <- places[edge$start + 1, ]
  end <- places[edge$end + 1, ]
  control <- (start + end) / 2 + edge$bend * c(end[2] - start[2], start[1] - end[1])
  share <- seq(0, 1, length.out = 201)
  curve <- cbind((1 - share)^2, 2 * share * (1 - share), share^2) %*% rbind(start, control, end)
  edge$spot <- curve[1 + round(edge$label_at * 200), , drop = FALSE]
  inside <- function(node) {
    colSums(abs(t(curve) - places[node + 1, ]) < halves[node + 1, ] + 0.03) == 2
  }
  edge$curve <- curve <- curve[!inside(edge$start) & !inside(edge$end), , drop = FALSE]
  if (edge$head && nrow(curve) > 1) {
    tip <- curve[nrow(curve), ]
    back <- curve[nrow(curve) - 1, ] - tip
    back <- 0.09 * back / sqrt(sum(back^2))
    across <- 0.38 * c(-back[2], back[1])
    edge$corners <- rbind(tip, tip + back + across, tip + back - across, deparse.level = 0)
  }
  edge
}
