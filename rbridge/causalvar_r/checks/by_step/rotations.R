# Sign restrictions and the shock that explains most, in base R.

# One entry along the first axis, with the other axes kept.
entry <- function(values, at) array(matrix(values, dim(values)[1])[at, ], dim(values)[-1])

# The responses at horizons 0 to `last`, as a list of matrices.
responses <- function(lags, impact, last) {
  paths <- list(impact)
  for (h in seq_len(last)) {
    used <- seq_len(min(h, dim(lags)[1]))
    parts <- lapply(used, function(lag) entry(lags, lag) %*% paths[[h + 1 - lag]])
    paths[[h + 1]] <- Reduce(`+`, parts, 0 * impact)
  }
  paths
}

by_horizon <- function(paths) aperm(simplify2array(paths, except = NULL), c(3, 1, 2))

# What each restriction is about. A horizon of -1 is the long run, and -2 the shock's equation.
restricted <- function(rules, lags, sigma, impact) {
  paths <- responses(lags, impact, max(0, rules$horizon))
  value <- function(row) {
    h <- rules$horizon[row]
    at <- if (h == -2) {
      solve(sigma, impact)
    } else if (h == -1) {
      solve(diag(nrow(impact)) - colSums(lags), impact)
    } else if (rules$cumulative[row] == 1) {
      Reduce(`+`, paths[1:(h + 1)])
    } else {
      paths[[h + 1]]
    }
    own <- at[, rules$shock[row]]
    own[rules$variable[row]] / if (rules$per[row] > 0) own[rules$per[row]] else 1
  }
  vapply(seq_along(rules$shock), value, 0)
}

# For each model: how far it breaks a restriction, its shocks' covariance, and its responses.
accepted <- function(spec) {
  each <- lapply(seq_len(dim(spec$impact)[1]), function(draw) {
    lags <- entry(spec$lag_matrices, draw)
    sigma <- entry(spec$sigma, draw)
    impact <- entry(spec$impact, draw)
    values <- restricted(spec$rules, lags, sigma, impact)
    beyond <- (values - spec$rules$limit) * spec$rules$sign
    list(
      broken = max(0, -beyond, abs(values[spec$rules$sign == 0])),
      covariance = crossprod(impact, solve(sigma, impact)),
      responses = by_horizon(responses(lags, impact, spec$horizon))
    )
  })
  parts <- c("broken", "covariance", "responses")
  sapply(parts, function(part) unlist(lapply(each, `[[`, part)), simplify = FALSE)
}

max_share <- function(spec) {
  root <- t(chol(spec$sigma))
  rows <- lapply(responses(spec$lag_matrices, root, spec$steps - 1), function(m) m[spec$target, ])
  rows <- do.call(rbind, if (spec$cumulative) Reduce(`+`, rows, accumulate = TRUE) else rows)
  parts <- svd(rows)
  impact <- root %*% parts$v[, 1] * sign(sum(parts$u[, 1]))
  list(
    share = parts$d[1]^2 / sum(parts$d^2),
    responses = by_horizon(responses(spec$lag_matrices, impact, spec$horizon))
  )
}
