# Drawing, in R's own graphics, the charts that Python describes as plain data.

plot.cv_result <- function(x, ...) {
  chart <- styled_chart(x, list(...), sys.call())
  if (prod(graphics::par("mfrow")) > 1) draw_in_cells(chart) else draw_page(chart)
  invisible(x)
}

draw_page <- function(chart) {
  earlier <- graphics::par(no.readonly = TRUE)
  on.exit(graphics::par(earlier[c("mfrow", "mar", "omi", "mgp", "tcl", "las", "bty", "cex")]))
  key <- chart_key(chart)
  frame <- reserve_frame(chart, key)
  if (chart$kind == "Diagram") {
    graphics::par(mfrow = c(1, 1), mar = rep(0, 4))
    draw_diagram(chart)
  } else {
    draw_panels(chart)
  }
  draw_frame(frame, key)
}

# The user has laid out the page, so each panel takes the next cell, with the user's margins.
draw_in_cells <- function(chart) {
  key <- chart_key(chart)
  if (chart$kind == "Diagram") {
    earlier <- graphics::par(mar = c(0, 0, 2, 0))
    on.exit(graphics::par(earlier))
    draw_diagram(chart)
    draw_title(chart$title)
    return(draw_key(key, "bottom", cex = 0.7))
  }
  names <- facet_names(chart)
  titled <- isTRUE(chart$titled)
  alone <- length(names) == 1
  for (i in seq_along(names)) {
    panel <- chart$panels[[i]]
    panel$title <- if (alone && (titled || !nzchar(names[i]))) chart$title else names[i]
    draw_panel(panel)
    if (i == 1) draw_key(key, "topright", cex = 0.7)
    if (i == 1 && titled && !alone) draw_title(chart$title, 1.8)
  }
}

draw_title <- function(text, line = 0.4) {
  fits <- min(1, graphics::par("fin")[1] / graphics::strwidth(paste(text, "__"), "inches"))
  graphics::title(text, line = line, font.main = 1, cex.main = fits)
}

draw_key <- function(key, ...) {
  if (length(key) > 0) {
    drawn <- lapply(key, key_entry)
    field <- function(name) unlist(lapply(drawn, `[[`, name))
    graphics::legend(
      ...,
      legend = paste0(field("label"), "    "), bty = "n", xpd = NA,
      col = field("col"), lty = field("lty"), lwd = field("lwd"), pch = field("pch")
    )
  }
}

letters_across <- function(inches, cex) {
  max(8, floor(inches / (0.62 * graphics::par("cin")[1] * cex)))
}

wrapped <- function(text, inches, cex) {
  if (nzchar(text)) strwrap(text, letters_across(inches, cex)) else character()
}

# Outer margins for the title above, and for the legend and the caption below.
reserve_frame <- function(chart, key) {
  width <- grDevices::dev.size()[1]
  longest <- max(0, nchar(vapply(key, `[[`, "", "label"), "width"))
  frame <- list(
    title = wrapped(chart$title, width, 1.15),
    caption = wrapped(chart$caption, width, 0.75),
    columns = max(1, min(length(key), letters_across(width, 0.8) %/% (longest + 9)))
  )
  frame$caption_inches <- 0.15 * length(frame$caption) + 0.05
  below <- frame$caption_inches + 0.18 * ceiling(length(key) / frame$columns) + 0.05
  graphics::par(omi = c(below, 0, 0.2 * length(frame$title) + 0.1, 0))
  frame
}

draw_frame <- function(frame, key) {
  at <- function(inches) graphics::grconvertY(inches, "inches")
  centre <- graphics::grconvertX(0.5, "ndc")
  scale <- 1 / graphics::par("cex")
  put <- function(lines, y, adj, cex, ...) {
    text <- paste(lines, collapse = "\n")
    graphics::text(centre, at(y), text, adj = c(0.5, adj), cex = cex * scale, xpd = NA, ...)
  }
  put(frame$title, grDevices::dev.size()[2] - 0.1, 1, 1)
  put(frame$caption, 0.06, 0, 0.7, col = "#555555")
  draw_key(
    key, centre, at(frame$caption_inches),
    xjust = 0.5, yjust = 0.1, ncol = frame$columns, cex = 0.75 * scale
  )
}

key_entry <- function(mark) {
  entry <- list(label = mark$label, col = mark$colour, lty = "blank", lwd = 1, pch = NA)
  switch(mark$kind,
    Band = utils::modifyList(entry, list(col = band_colour(mark), lty = "solid", lwd = 7)),
    Points = utils::modifyList(entry, list(pch = 16)),
    utils::modifyList(entry, list(lty = mark$style, lwd = mark$width))
  )
}

# Not every device has transparency.
band_colour <- function(mark) {
  if (isFALSE(grDevices::dev.capabilities("semiTransparency")$semiTransparency)) {
    grDevices::rgb(grDevices::colorRamp(c("white", mark$colour))(mark$opacity), maxColorValue = 255)
  } else {
    grDevices::adjustcolor(mark$colour, mark$opacity)
  }
}

draw_panels <- function(chart) {
  columns <- min(chart$columns, length(chart$panels))
  rows <- ceiling(length(chart$panels) / columns)
  labelled <- function(name) any(nzchar(vapply(chart$panels, `[[`, "", name)))
  margins <- c(1.6 + labelled("x_label"), 2.8 + labelled("y_label"), 1.5, 0.6)
  graphics::par(mfrow = c(rows, columns), mgp = c(1.4, 0.35, 0), tcl = -0.2, las = 1, bty = "l")
  # Text shrinks until the margins take at most half of a panel, whatever the device's size.
  room <- (grDevices::dev.size() - c(0, sum(graphics::par("omi")))) / c(columns, rows)
  lines <- c(sum(margins[c(2, 4)]), sum(margins[c(1, 3)]))
  graphics::par(cex = min(0.85, 0.5 * room / lines / graphics::par("cin")[2]), mar = margins)
  for (panel in chart$panels) draw_panel(panel)
}

draw_panel <- function(panel) {
  limits <- panel_limits(panel)
  graphics::plot.new()
  graphics::plot.window(limits$x, limits$y, log = if (panel$log_x) "x" else "", xaxs = "i")
  for (mark in panel$marks) draw_mark(mark)
  ticks <- panel$x_ticks
  graphics::axis(
    1, if (!is.null(ticks)) as.numeric(names(ticks)), if (is.null(ticks)) TRUE else unlist(ticks),
    col = "#8c8c8c", cex.axis = 0.85
  )
  graphics::axis(2, col = "#8c8c8c", cex.axis = 0.85)
  graphics::box(col = "#8c8c8c")
  draw_title(panel$title)
  graphics::title(xlab = panel$x_label)
  graphics::title(ylab = panel$y_label, line = 2.7)
}

draw_mark <- function(mark) {
  switch(mark$kind,
    Rule = graphics::abline(
      h = if (!mark$vertical) mark$at, v = if (mark$vertical) mark$at,
      col = mark$colour, lty = mark$style, lwd = 0.7
    ),
    Points = {
      # A dot on the panel's edge is drawn whole.
      ends <- matrix(graphics::par("usr"), 2)
      inside <- function(x, ends) (x - ends[1]) * (x - ends[2]) <= 0
      seen <- inside(mark$y, ends[, 2]) & (graphics::par("xlog") | inside(mark$x, ends[, 1]))
      graphics::points(
        mark$x[seen], mark$y[seen],
        pch = 16, col = mark$colour, cex = mark$size / 5, xpd = TRUE
      )
    },
    Line = for (run in mark_runs(mark)) {
      graphics::lines(
        run$x, in_view(run$y), if (nrow(run) == 1) "p" else "l",
        col = mark$colour, lty = mark$style, lwd = mark$width
      )
    },
    Band = for (run in mark_runs(mark)) {
      y <- in_view(c(run$lower, rev(run$upper)))
      graphics::polygon(c(run$x, rev(run$x)), y, col = band_colour(mark), border = NA)
    }
  )
}

# An infinite value lies just beyond the panel's edge.
in_view <- function(y) {
  edges <- range(graphics::par("usr")[3:4])
  ifelse(is.infinite(y), mean(edges) + sign(y) * diff(edges), y)
}
