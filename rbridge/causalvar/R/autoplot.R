# The same charts in ggplot2.

autoplot.cv_result <- function(object, ...) { # nolint: object_name_linter.
  gg_chart(keyed_chart(object, list(...), sys.call()))
}

autoplot.cv_cases <- function(object, ..., facet = NULL) { # nolint: object_name_linter.
  options <- list(...)
  if (is.null(facet)) {
    facet <- length(object) <= 6 && !any(names(options) %in% c("horizons", "heatmap", "measure"))
  }
  gg_chart((if (facet) chart_by_case else keyed_chart)(object, options, sys.call()))
}

# A chart whose panels know their shock and response, so that the user can facet by those.
keyed_chart <- function(x, options, call) {
  chart <- styled_chart(x, options, call)
  table <- if (inherits(x, c("cv_paths", "cv_cases")) && chart$kind != "Diagram") as.data.frame(x)
  if (!all(c("shock", "response") %in% names(table))) {
    return(chart)
  }
  shown <- lapply(c(shock = "shock", response = "response"), function(name) {
    labels <- unique(as.character(if (is.null(options[[name]])) table[[name]] else options[[name]]))
    factor(labels, labels)
  })
  cells <- expand.grid(shown)
  count <- length(chart$panels)
  if (count == 2 * nrow(cells) + 1 && "baseline" %in% names(table)) {
    # A counterfactual: each response and its difference, and last the shocks needed.
    cells <- cells[c(rep(seq_len(nrow(cells)), each = 2), NA), ]
  } else if (count != nrow(cells)) {
    # Stacked shares: a panel for each response, with a band for each shock.
    cells <- data.frame(shock = shown$shock[NA_integer_], response = shown$response)
  }
  if (count == nrow(cells)) {
    chart$panels <- Map(function(panel, row) {
      panel$keys <- as.list(cells[row, ])
      if (is.na(panel$keys$shock) && length(panel$marks) == length(shown$shock)) {
        panel$marks <- Map(replace, panel$marks, "shock", lapply(shown$shock, list))
      }
      panel
    }, chart$panels, seq_len(count))
  }
  chart
}

# Each panel once for each case, side by side and on one scale.
chart_by_case <- function(cases, options, call) {
  charts <- lapply(as.list(cases), keyed_chart, options, call)
  chart <- charts[[1]]
  counts <- vapply(charts, function(each) length(each[["panels"]]), 0L)
  if (any(counts != counts[1] | counts == 0)) {
    fail("these cases' pictures are no facets. Plot one case at a time.", "cv_model_error", call)
  }
  names <- lapply(charts, facet_names)
  chart$panels <- unlist(lapply(seq_len(counts[1]), function(place) {
    panels <- lapply(charts, function(each) each$panels[[place]])
    heights <- range(vapply(panels, function(panel) panel_limits(panel)$y, c(0, 0)))
    unname(Map(function(panel, case) {
      panel$title <- paste(c(case, Filter(nzchar, names[[case]][place])), collapse = "\n")
      panel[c("y_label", "y_range")] <- list(c(options[["ylab"]], "")[1], heights)
      panel$keys$case <- factor(case, names(charts))
      panel
    }, panels, names(charts)))
  }), recursive = FALSE)
  chart$columns <- length(charts) * if (counts[1] > 4 && length(charts) <= 3) 2 else 1
  # The cases' own picture has their title, and says if their differences may be chance.
  together <- kept(cases, "chart")
  if (!is.null(together)) {
    if (!isTRUE(chart$titled)) chart$title <- together$title
    if (!any(names(options) %in% c("sub", "caption"))) chart$caption <- together$caption
  }
  chart
}

gg_chart <- function(chart) {
  picture <- if (chart$kind == "Diagram") gg_diagram(chart) else gg_panels(chart)
  text <- function(x, width) if (nzchar(x)) paste(strwrap(x, width), collapse = "\n")
  picture + gg_looks(chart) +
    ggplot2::labs(title = text(chart$title, 70), caption = text(chart$caption, 85)) +
    ggplot2::theme(legend.position = "bottom", plot.title.position = "plot")
}

# Columns by their names, since R CMD check takes a bare one for a missing variable.
by_columns <- function(...) do.call(ggplot2::aes, lapply(list(...), as.name))

gg_layer <- function(geom, pieces, mapping, ...) {
  if (length(pieces) > 0) geom(mapping = mapping, data = do.call(rbind, pieces), ...)
}

# Marks that look alike share a value of the scales, and so an entry in the legend.
look_of <- function(mark) paste(mark$kind, mark$label, mark$colour, mark$style, mark$opacity)

gg_looks <- function(chart) {
  marks <- c(
    chart[["edges"]], chart[["legend"]], unlist(lapply(chart$panels, `[[`, "marks"), FALSE)
  )
  marks <- Filter(is.list, marks)
  key <- chart_key(chart)
  scale <- function(aesthetic, bands, value) {
    ours <- function(each) Filter(function(mark) (mark$kind == "Band") == bands, each)
    looks <- vapply(ours(marks), look_of, "")
    if (length(looks) > 0) {
      values <- stats::setNames(vapply(ours(marks), value, ""), looks)[!duplicated(looks)]
      ggplot2::scale_discrete_manual(
        aesthetic,
        name = NULL, values = values, limits = names(values),
        breaks = vapply(ours(key), look_of, ""), labels = vapply(ours(key), `[[`, "", "label")
      )
    }
  }
  list(
    scale("fill", TRUE, function(mark) grDevices::adjustcolor(mark$colour, mark$opacity)),
    scale("colour", FALSE, function(mark) mark$colour),
    scale("linetype", FALSE, function(mark) c(mark$style, "blank")[1]),
    ggplot2::scale_linewidth_identity(),
    ggplot2::scale_size_identity()
  )
}

# A grid names its columns on top and its rows at the side, but each facet needs its whole name.
facet_names <- function(chart) {
  field <- function(name) vapply(chart$panels, `[[`, "", name)
  titles <- field("title")
  sides <- field("y_label")
  place <- seq_along(titles) - 1
  if (length(unique(sides)) == 1) {
    return(titles)
  }
  titles <- ifelse(nzchar(titles), titles, titles[place %% chart$columns + 1])
  sides <- ifelse(nzchar(sides), sides, sides[place - place %% chart$columns + 1])
  paste0(titles, ifelse(nzchar(titles) & nzchar(sides), ": ", ""), sides)
}

# Each kind of mark as a list of small tables, with a column for the panel.
panel_pieces <- function(panels) {
  pieces <- list()
  for (place in seq_along(panels)) {
    panel <- factor(place, seq_along(panels))
    limits <- panel_limits(panels[[place]])
    keys <- as.list(panels[[place]]$keys)
    pieces$frame[[place]] <- data.frame(c(limits, list(panel = panel), keys))
    for (mark in panels[[place]]$marks) {
      for (run in if (mark$kind == "Rule") list(rule_ends(mark)) else mark_runs(mark)) {
        kind <- if (mark$kind == "Line" && nrow(run) == 1) "Points" else mark$kind
        run <- within_limits(run, lapply(limits, sort), kind)
        size <- c(mark$width, mark$size, 0.7)[1]
        run[c("panel", "look", "size", "piece")] <- list(
          panel, look_of(mark), size * if (kind == "Points") 0.4 else 0.35,
          length(pieces[[kind]])
        )
        run[names(keys)] <- keys
        if (!is.null(mark$shock)) run$shock <- mark$shock
        pieces[[kind]] <- c(pieces[[kind]], list(run))
      }
    }
  }
  pieces
}

rule_ends <- function(mark) {
  stats::setNames(
    data.frame(mark$at, c(-Inf, Inf)), if (mark$vertical) c("x", "y") else c("y", "x")
  )
}

# Facets have no limits of their own, so what lies outside is cut. An infinite end meets the edge.
within_limits <- function(run, limits, kind) {
  for (name in names(run)) {
    ends <- limits[[if (name == "x") "x" else "y"]]
    values <- run[[name]]
    outside <- is.finite(values) & (values < ends[1] | values > ends[2])
    edge <- if (name %in% c("lower", "upper")) sign(values - ends[1]) * Inf else NA
    run[[name]] <- ifelse(outside, edge, values)
  }
  run
}

gg_panels <- function(chart) {
  pieces <- panel_pieces(chart$panels)
  names <- facet_names(chart)
  shared <- function(name) {
    labels <- setdiff(vapply(chart$panels, `[[`, "", name), "")
    if (length(labels) == 1) labels
  }
  line <- by_columns(
    x = "x", y = "y", group = "piece", colour = "look", linetype = "look", linewidth = "size"
  )
  band <- by_columns(x = "x", ymin = "lower", ymax = "upper", group = "piece", fill = "look")
  dots <- by_columns(x = "x", y = "y", colour = "look", size = "size")
  sides <- vapply(chart$panels, `[[`, "", "y_label")
  curves <- c(pieces$Line, pieces$Points)
  ggplot2::ggplot(do.call(rbind, if (length(curves) > 0) curves else pieces$Band)) +
    gg_layer(ggplot2::geom_blank, pieces$frame, by_columns(x = "x", y = "y")) +
    gg_layer(ggplot2::geom_ribbon, pieces$Band, band, na.rm = TRUE) +
    gg_layer(ggplot2::geom_path, pieces$Rule, line, na.rm = TRUE, show.legend = FALSE) +
    gg_layer(ggplot2::geom_path, pieces$Line, line, na.rm = TRUE) +
    gg_layer(ggplot2::geom_point, pieces$Points, dots, na.rm = TRUE) +
    ggplot2::facet_wrap(
      "panel",
      ncol = chart$columns, scales = "free",
      labeller = ggplot2::as_labeller(function(place) names[as.integer(place)])
    ) +
    gg_x_axis(chart$panels) +
    ggplot2::labs(x = shared("x_label"), y = if (all(nzchar(sides))) shared("y_label")) +
    ggplot2::theme_minimal(10) +
    ggplot2::theme(panel.grid.minor = ggplot2::element_blank())
}

# A scale learns only its facet's limits, and by those it finds the panel whose ticks it needs.
gg_x_axis <- function(panels) {
  limits <- vapply(panels, function(panel) panel_limits(panel)$x, c(0, 0))
  breaks <- function(range) {
    nearest <- which.min(colSums(abs(apply(limits, 2, sort) - sort(range))))
    ticks <- panels[[nearest]]$x_ticks
    if (is.null(ticks)) pretty(range, 4) else as.numeric(names(ticks))
  }
  all_ticks <- unlist(lapply(panels, `[[`, "x_ticks"))
  labels <- function(at) {
    known <- match(at, as.numeric(names(all_ticks)))
    own <- length(all_ticks) > 0 && !anyNA(known[!is.na(at)])
    if (own) unname(all_ticks[known]) else format(at, trim = TRUE)
  }
  scale <- if (all(vapply(panels, `[[`, NA, "log_x"))) {
    ggplot2::scale_x_log10
  } else if (all(limits[1, ] > limits[2, ])) {
    ggplot2::scale_x_reverse
  } else {
    ggplot2::scale_x_continuous
  }
  scale(breaks = breaks, labels = labels)
}

gg_diagram <- function(diagram) {
  shapes <- diagram_shapes(diagram)
  tables <- function(part, edges = shapes$edges) {
    edges <- Filter(function(edge) NROW(edge[[part]]) > 0, edges)
    Map(function(edge, piece) {
      data.frame(
        x = edge[[part]][, 1], y = edge[[part]][, 2], piece, look = look_of(edge),
        size = 0.4 * edge$width, label = edge$label, ink = edge$colour
      )
    }, edges, seq_along(edges))
  }
  explained <- lapply(diagram$legend, replace, "curve", list(matrix(NA_real_, 2, 2)))
  labelled <- tables("spot", Filter(function(edge) nzchar(edge$label), shapes$edges))
  heads <- tables("corners")
  nodes <- data.frame(x = shapes$places[, 1], y = shapes$places[, 2], label = shapes$labels)
  nodes[c("left", "low", "right", "high")] <- as.data.frame(
    cbind(shapes$places - shapes$halves, shapes$places + shapes$halves)
  )
  boxed <- shapes$halves[, 1] > 0
  ink <- function(pieces) unlist(lapply(pieces, `[[`, "ink"))
  text <- by_columns(x = "x", y = "y", label = "label")
  line <- by_columns(
    x = "x", y = "y", group = "piece", colour = "look", linetype = "look", linewidth = "size"
  )
  box <- by_columns(xmin = "left", xmax = "right", ymin = "low", ymax = "high")
  ggplot2::ggplot(nodes) +
    gg_layer(ggplot2::geom_path, tables("curve", c(shapes$edges, explained)), line, na.rm = TRUE) +
    gg_layer(ggplot2::geom_polygon, heads, by_columns(x = "x", y = "y", group = "piece"),
      fill = ink(heads)
    ) +
    gg_layer(
      ggplot2::geom_label, labelled, text, size = 2.8, colour = ink(labelled), fill = "white"
    ) +
    ggplot2::geom_rect(box, nodes[boxed, ], fill = "#f6f6f6", colour = shapes$colours[boxed]) +
    ggplot2::geom_text(text, size = 3.2, colour = shapes$colours) +
    ggplot2::coord_fixed(
      xlim = shapes$extent[, 1] + c(-0.3, 0.3), ylim = shapes$extent[, 2] + c(-0.2, 0.2)
    ) +
    ggplot2::theme_void(10)
}
