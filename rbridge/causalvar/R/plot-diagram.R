# Drawing a graph: boxed labels, and edges that stop at the boxes.

draw_diagram <- function(diagram) {
  places <- t(vapply(diagram$nodes, function(node) c(node$x, node$y), c(0, 0)))
  labels <- vapply(diagram$nodes, `[[`, "", "label")
  curves <- lapply(diagram$edges, edge_curve, places)
  halves <- t(vapply(diagram$nodes, function(node) c(node$width, node$height) / 2, c(0, 0)))
  extent <- do.call(rbind, c(list(places - halves, places + halves), curves))
  graphics::par(mfrow = c(1, 1), mar = rep(0, 4))
  graphics::plot.new()
  # Places are in inches for 9-point text; the whole picture scales to the device, up to a limit.
  size <- apply(extent, 2, function(x) diff(range(x))) + 0.5
  zoom <- min(graphics::par("pin") / size, 1.4)
  centre <- apply(extent, 2, function(x) mean(range(x)))
  limits <- outer(graphics::par("pin") / zoom / 2, c(-1, 1)) + centre
  graphics::plot.window(limits[1, ], limits[2, ], xaxs = "i", yaxs = "i")
  cex <- zoom * 9 / graphics::par("ps")
  for (i in seq_along(curves)) draw_edge(diagram$edges[[i]], curves[[i]], places, halves, zoom)
  for (i in seq_along(curves)) draw_edge_label(diagram$edges[[i]], curves[[i]], 0.9 * cex)
  colours <- vapply(diagram$nodes, `[[`, "", "colour")
  boxed <- halves[, 1] > 0
  centres <- places[boxed, , drop = FALSE]
  draw_boxes(centres, halves[boxed, , drop = FALSE], "#f6f6f6", colours[boxed])
  graphics::text(places, labels = labels, cex = cex, col = colours)
}

half_sizes <- function(labels, cex) {
  cbind(graphics::strwidth(labels, cex = cex), graphics::strheight(labels, cex = cex)) / 2
}

draw_boxes <- function(places, halves, fill, border) {
  low <- places - halves
  high <- places + halves
  graphics::rect(low[, 1], low[, 2], high[, 1], high[, 2], col = fill, border = border)
}

edge_curve <- function(edge, places) {
  start <- places[edge$start + 1, ]
  end <- places[edge$end + 1, ]
  control <- (start + end) / 2 + edge$bend * c(end[2] - start[2], start[1] - end[1])
  share <- seq(0, 1, length.out = 201)
  cbind((1 - share)^2, 2 * share * (1 - share), share^2) %*% rbind(start, control, end)
}

draw_edge <- function(edge, curve, places, halves, zoom) {
  inside <- function(node) {
    colSums(abs(t(curve) - places[node + 1, ]) < halves[node + 1, ] + 0.03) == 2
  }
  curve <- curve[!inside(edge$start) & !inside(edge$end), , drop = FALSE]
  if (nrow(curve) < 2) {
    return(invisible())
  }
  graphics::lines(curve, col = edge$colour, lty = edge$style, lwd = edge$width * zoom)
  if (edge$head) {
    tip <- curve[nrow(curve), ]
    back <- curve[nrow(curve) - 1, ] - tip
    back <- 0.09 * back / sqrt(sum(back^2))
    across <- 0.38 * c(-back[2], back[1])
    corners <- rbind(tip, tip + back + across, tip + back - across)
    graphics::polygon(corners, col = edge$colour, border = edge$colour)
  }
}

draw_edge_label <- function(edge, curve, cex) {
  if (nzchar(edge$label)) {
    place <- curve[1 + round(edge$label_at * (nrow(curve) - 1)), , drop = FALSE]
    draw_boxes(place, half_sizes(edge$label, cex) + 0.02, "white", NA)
    graphics::text(place, labels = edge$label, cex = cex, col = edge$colour)
  }
}
