# Responses and variance shares from a model's parameters, and their bands, in base R.
# Lag matrices are [lag, equation, variable], and a stack of draws has the draw first.

slice <- function(x, first) {
  array(x[slice.index(x, 1) == first], dim(x)[-1])
}

draw_of <- function(stack, draw) {
  lapply(stack, function(x) if (!is.null(x)) array(x[draw + dim(x)[1] * rest(x)], dim(x)[-1]))
}

rest <- function(x) seq_len(length(x) / dim(x)[1]) - 1

# [horizon, response, shock]
moving_average <- function(model, impact, last, spec) {
  lags <- lapply(seq_len(dim(model$lags)[1]), slice, x = model$lags)
  psi <- list(impact)
  for (h in seq_len(last)) {
    psi[[h + 1]] <- 0 * impact
    for (j in seq_len(min(h, length(lags)))) {
      psi[[h + 1]] <- psi[[h + 1]] + lags[[j]] %*% psi[[h + 1 - j]]
    }
  }
  if (!is.null(model$loadings)) {
    psi <- lapply(psi, function(x) crossprod(model$loadings[-1, , drop = FALSE], x))
  }
  summed(aperm(array(unlist(psi), c(dim(psi[[1]]), last + 1)), c(3, 1, 2)), spec)
}

summed <- function(paths, spec) {
  for (i in rep(seq_along(spec$sums), spec$sums)) {
    for (h in seq_len(nrow(paths))[-1]) paths[h, i, ] <- paths[h, i, ] + paths[h - 1, i, ]
  }
  paths * rep(spec$scale, each = nrow(paths))
}

response_paths <- function(model, spec) {
  k <- nrow(model$sigma)
  impact <- switch(spec$kind,
    orthogonal = model$impact,
    reduced = diag(k),
    generalised = model$sigma / rep(sqrt(diag(model$sigma)), each = k)
  )
  for (j in which(!is.na(spec$sizes))) {
    impact[, j] <- impact[, j] * spec$sizes[j] * spec$directions[j] / impact[spec$anchors[j], j]
  }
  moving_average(model, impact, spec$horizon, spec)
}

accumulated_squares <- function(paths) {
  summed(paths^2, list(sums = rep(1, ncol(paths)), scale = 1))
}

share_paths <- function(model, spec) {
  variances <- function(x) accumulated_squares(moving_average(model, x, spec$horizon - 1, spec))
  whole <- rowSums(variances(t(chol(model$sigma))), dims = 2)
  own <- array(0, c(dim(whole), 1))
  own[1, , 1] <- sqrt(spec$noise)
  variances(model$impact) / c(whole + c(accumulated_squares(summed(own, spec))))
}

# The statistic, or in many orders its least, its most and its mean: [end, cell].
statistic <- function(model, spec) {
  paths <- if (spec$shares) share_paths else response_paths
  if (is.null(spec$orders)) {
    return(matrix(paths(model, spec), 1))
  }
  each <- apply(spec$orders, 1, function(order) {
    impact <- t(chol(model$sigma[order, order]))[order(order), order(order), drop = FALSE]
    turned <- spec$signs * impact[cbind(spec$anchors, seq_along(order))] < 0
    impact[, turned] <- -impact[, turned]
    c(paths(replace(model, "impact", list(impact)), spec))
  })
  each <- matrix(each, ncol = nrow(spec$orders))
  rbind(do.call(pmin, asplit(each, 2)), do.call(pmax, asplit(each, 2)), rowMeans(each))
}

point <- function(stack, spec) statistic(draw_of(stack, 1), spec)

quantile_of <- function(values, share, weights) {
  if (is.null(weights)) {
    return(apply(values, 2, stats::quantile, share, names = FALSE))
  }
  apply(values, 2, function(x) {
    sort(x)[which(cumsum(weights[order(x)]) / sum(weights) >= share)[1]]
  })
}

# The same tail is cut at every horizon, as far as leaves `level` of one response's paths whole.
joint_band <- function(paths, level) {
  count <- nrow(paths)
  depth <- function(x) pmin(rank(x, ties.method = "max"), rank(-x, ties.method = "max")) - 1
  inside <- sort(apply(apply(paths, 2, depth), 1, min))[floor((1 - level) * count) + 1]
  cut <- max(0, min(inside - 1, floor((1 - level) / 2 * (count - 1))))
  apply(paths, 2, sort)[c(cut + 1, count - cut), , drop = FALSE]
}

band_of <- function(values, centre, level, spec) {
  if (spec$interval == "joint") {
    columns <- split(seq_len(ncol(values)), (seq_len(ncol(values)) - 1) %/% spec$rows)
    bands <- lapply(columns, function(j) joint_band(values[, j, drop = FALSE], level))
    return(do.call(cbind, bands))
  }
  ends <- lapply((1 + c(-1, 1) * level) / 2, quantile_of, values = values, weights = spec$weights)
  if (spec$interval == "hall") ends <- lapply(rev(ends), function(end) 2 * centre - end)
  do.call(rbind, ends)
}

# The lower and the upper end of each level, and the median: [end, cell].
drawn_bands <- function(stack, centre, spec) {
  each <- lapply(seq_len(dim(stack$sigma)[1]), function(n) statistic(draw_of(stack, n), spec))
  at_centre <- point(centre, spec)
  values <- lapply(c(1, min(2, nrow(at_centre))), function(end) {
    do.call(rbind, lapply(each, function(x) x[end, ]))
  })
  ends <- lapply(spec$levels, function(level) {
    lower <- band_of(values[[1]], at_centre[1, ], level, spec)
    if (is.null(spec$orders)) {
      return(lower)
    }
    rbind(lower[1, ], band_of(values[[2]], at_centre[2, ], level, spec)[2, ])
  })
  list(ends = do.call(rbind, ends), median = quantile_of(values[[1]], 0.5, spec$weights))
}
