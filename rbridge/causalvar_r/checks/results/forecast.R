# Forecasts from a model's parameters, in base R.
# A path is a matrix with a row for each date: its mean, then its loading on each future shock.
# The helpers slice and draw_of are in paths.R.
# nolint start: object_usage_linter.

# One path for each series, over the past and the future. `roots` is [step, variable, shock].
future_paths <- function(model, spec) {
  steps <- dim(model$roots)[1]
  width <- dim(model$roots)[3]
  shocks_of <- function(h) 1 + (h - 1) * width + seq_len(width)
  certain <- function(values) cbind(values, matrix(0, length(values), steps * width))
  known <- nrow(model$past)
  rows <- lapply(seq_len(known), function(t) certain(model$past[t, ]))
  for (h in seq_len(steps)) {
    row <- certain(crossprod(model$terms, spec$terms[h, ]) + as.vector(model$constant))
    row[, shocks_of(h)] <- slice(model$roots, h)
    for (j in seq_len(dim(model$lags)[1])) {
      row <- row + slice(model$lags, j) %*% rows[[known + h - j]]
    }
    rows[[known + h]] <- row
  }
  if (!is.null(model$loadings)) {
    series <- function(h) {
      row <- crossprod(model$loadings[-1, ], rows[[known + h]]) + certain(model$loadings[1, ])
      own <- utils::tail(shocks_of(h), length(spec$noise))
      row[, own] <- diag(sqrt(as.vector(spec$noise)))
      row
    }
    past <- lapply(seq_len(known), function(t) certain(spec$past[t, ]))
    rows <- c(past, lapply(seq_len(steps), series))
  }
  of_series <- function(i) t(vapply(rows, function(row) row[i, ], rows[[1]][1, ]))
  lapply(seq_len(ncol(spec$past)), of_series)
}

# For each condition (variable, first row, last row, value): how far the path is from it.
misses <- function(paths, conditions) {
  t(apply(conditions, 1, function(x) {
    row <- colMeans(paths[[x[1]]][x[2]:x[3], , drop = FALSE])
    replace(row, 1, row[1] - x[4])
  }))
}

# An orthonormal basis of the directions in which the chosen shocks leave the fixed rows alone.
free_directions <- function(chosen, fixed) {
  basis <- diag(length(chosen))[, chosen, drop = FALSE]
  if (is.null(fixed)) {
    return(basis)
  }
  parts <- svd((fixed / sqrt(rowSums(fixed^2))) %*% basis, nu = 0, nv = ncol(basis))
  basis %*% parts$v[, seq_len(ncol(basis)) > sum(parts$d > 1e-9), drop = FALSE]
}

# The paths after the smallest shocks, in the given directions, that meet the conditions.
met <- function(paths, free, conditions, directions) {
  moved <- misses(free, conditions)[, -1, drop = FALSE] %*% directions
  size <- sqrt(rowSums(moved^2))
  parts <- svd(moved / size)
  inverse <- parts$v %*% (t(parts$u) / parts$d)
  shocks <- -directions %*% inverse %*% (misses(paths, conditions) / size)
  Map(function(path, own) path + own[, -1, drop = FALSE] %*% shocks, paths, free)
}

scenario_paths <- function(model, spec) {
  paths <- free <- future_paths(model, spec)
  chosen <- rep(spec$drivers == 1, nrow(spec$terms)) &
    rep(seq_len(nrow(spec$terms)) <= spec$reach, each = length(spec$drivers))
  fixed <- NULL
  if (!is.null(spec$known)) {
    paths <- met(paths, free, spec$known, diag(length(chosen)))
    fixed <- misses(free, spec$known)[, -1, drop = FALSE]
  }
  if (is.null(spec$given)) paths else met(paths, free, spec$given, free_directions(chosen, fixed))
}

# One variable's path as it is shown. `ends` are its last levels before each difference.
# `rules` says how each variable's rows make a period.
shown_path <- function(path, i, spec) {
  for (end in spec$ends[i, seq_len(spec$sums[i])]) {
    path <- apply(path, 2, cumsum)
    path[, 1] <- path[, 1] - path[nrow(spec$past), 1] + end
  }
  if (spec$spans[i] > 0) {
    path <- path - rbind(matrix(NA, spec$spans[i], ncol(path)), path)[seq_len(nrow(path)), ]
  }
  lasts <- utils::tail(which(!duplicated(spec$periods, fromLast = TRUE)), spec$rows)
  count <- max(table(spec$periods))
  back <- switch(spec$rules[[i]],
    mean = rep(1 / count, count),
    sum = rep(1, count),
    last = 1,
    growth = c(seq_len(count), rev(seq_len(count - 1))) / count
  )
  pooled <- function(last) colSums(back * path[last + 1 - seq_along(back), , drop = FALSE])
  spec$to_percent[i] * t(vapply(lasts, pooled, path[1, ]))
}

# The mean and the standard deviation of each cell, before any log is undone: [cell, 2].
normal_law <- function(model, spec) {
  paths <- scenario_paths(model, spec)
  cells <- do.call(rbind, Map(shown_path, paths, seq_along(paths), list(spec)))
  cbind(cells[, 1], sqrt(rowSums(cells[, -1, drop = FALSE]^2)))
}

without_logs <- function(values, spec) {
  logged <- rep(spec$logged == 1, each = spec$rows)
  growth <- rep(spec$spans > 0, each = spec$rows)
  ifelse(logged, ifelse(growth, 100 * expm1(values / 100), exp(values / 100)), values)
}

mixture_quantile <- function(share, means, deviations, weights) {
  own <- range(stats::qnorm(share, means, deviations))
  if (diff(own) <= 1e-11 * max(abs(own), 1e-3)) {
    return(own[1])
  }
  below <- function(x) stats::weighted.mean(stats::pnorm(x, means, deviations), weights) - share
  stats::uniroot(below, own, tol = 1e-12 * diff(own))$root
}

# The forecast of the estimate, or else of the draws, and their quantiles: [cell, column].
forecast_table <- function(estimate, stack, spec) {
  laws <- lapply(seq_along(spec$weights), function(n) normal_law(draw_of(stack, n), spec))
  over_draws <- function(summary) {
    vapply(seq_len(nrow(laws[[1]])), function(cell) {
      summary(vapply(laws, function(x) x[cell, ], numeric(2)))
    }, 0)
  }
  quantiles <- function(share) {
    over_draws(function(law) mixture_quantile(share, law[1, ], law[2, ], spec$weights))
  }
  point <- if (is.null(estimate)) {
    means <- over_draws(function(law) stats::weighted.mean(law[1, ], spec$weights))
    ifelse(rep(spec$logged == 1, each = spec$rows), quantiles(0.5), means)
  } else {
    normal_law(draw_of(estimate, 1), spec)[, 1]
  }
  columns <- c(list(point), lapply(spec$shares, quantiles))
  do.call(cbind, lapply(columns, without_logs, spec = spec))
}
# nolint end
