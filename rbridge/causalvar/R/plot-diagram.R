# Drawing a graph in R's own graphics: boxed labels, and edges that stop at the boxes.

draw_diagram <- function(diagram) {
  shapes <- diagram_shapes(diagram)
  graphics::plot.new()
  # Places are in inches for 9-point text; the whole picture scales to the device, up to a limit.
  zoom <- min(graphics::par("pin") / (diff(shapes$extent) + 0.5), 1.4)
  limits <- outer(graphics::par("pin") / zoom / 2, c(-1, 1)) + colMeans(shapes$extent)
  graphics::plot.window(limits[1, ], limits[2, ], xaxs = "i", yaxs = "i")
  cex <- zoom * 9 / graphics::par("ps") / graphics::par("cex")
  for (edge in shapes$edges) {
    graphics::lines(edge$curve, col = edge$colour, lty = edge$style, lwd = edge$width * zoom)
    if (!is.null(edge$corners)) {
      graphics::polygon(edge$corners, col = edge$colour, border = edge$colour)
    }
  }
  for (edge in Filter(function(edge) nzchar(edge$label), shapes$edges)) {
    draw_boxes(edge$spot, half_sizes(edge$label, 0.9 * cex) + 0.03, "white", "#dddddd")
    graphics::text(edge$spot, labels = edge$label, cex = 0.9 * cex, col = edge$colour)
  }
  boxed <- shapes$halves[, 1] > 0
  centres <- shapes$places[boxed, , drop = FALSE]
  draw_boxes(centres, shapes$halves[boxed, , drop = FALSE], "#f6f6f6", shapes$colours[boxed])
  graphics::text(shapes$places, labels = shapes$labels, cex = cex, col = shapes$colours)
}

half_sizes <- function(labels, cex) {
  cbind(graphics::strwidth(labels, cex = cex), graphics::strheight(labels, cex = cex)) / 2
}

draw_boxes <- function(places, halves, fill, border) {
  low <- places - halves
  high <- places + halves
  graphics::rect(low[, 1], low[, 2], high[, 1], high[, 2], col = fill, border = border)
}
