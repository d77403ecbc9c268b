# Counterfactuals and exogenous responses, as the statistic behind the bands of paths.R.

# nolint start: object_usage_linter.
unsummed <- list(sums = 0, scale = 1)

# [horizon, response], a number of periods later.
delayed <- function(path, by) {
  rbind(matrix(0, by, ncol(path)), path)[seq_len(nrow(path)), , drop = FALSE]
}

exogenous_paths <- function(model, spec) {
  each <- lapply(seq_len(ncol(spec$places)), function(j) {
    by_lag <- lapply(seq_len(nrow(spec$places)), function(lag) {
      pulse <- matrix(model$terms[spec$places[lag, j], ] * spec$sizes[j])
      delayed(matrix(moving_average(model, pulse, spec$horizon, spec), spec$horizon + 1), lag - 1)
    })
    Reduce(`+`, by_lag)
  })
  unlist(each)
}

# The rules' sums up to the last horizon that is held, stacked.
stacked_rules <- function(path, spec) {
  sums <- matrix(0, nrow(path), max(spec$rule))
  for (term in seq_along(spec$rule)) {
    own <- delayed(path, spec$lag[term])[, spec$variable[term]]
    sums[, spec$rule[term]] <- sums[, spec$rule[term]] + spec$weight[term] * own
  }
  c(sums[1:(spec$through + 1), ])
}

offset_of <- function(model, spec) {
  paths <- moving_average(model, model$impact, max(spec$horizon, spec$through), unsummed)
  of_shock <- function(j) matrix(paths[, , j], nrow(paths))
  baseline <- of_shock(spec$shock)
  if (!is.na(spec$size)) baseline <- baseline * spec$size / model$impact[spec$anchor, spec$shock]
  tools <- expand.grid(shock = spec$using, date = seq_len(spec$dates) - 1)
  tools <- Map(function(j, date) delayed(of_shock(j), date), tools$shock, tools$date)
  effects <- do.call(cbind, lapply(tools, stacked_rules, spec))
  target <- stacked_rules(baseline, spec)
  parts <- svd(effects)
  inverse <- ifelse(parts$d > 1e-11 * parts$d[1], 1 / parts$d, 0)
  needed <- -c(parts$v %*% (inverse * crossprod(parts$u, target)))
  change <- Reduce(`+`, Map(`*`, tools, needed))
  three <- array(c(baseline + change, baseline, change), c(dim(baseline), 3))
  left <- sqrt(sum((target + effects %*% needed)^2))
  list(
    paths = summed(three[1:(spec$horizon + 1), , , drop = FALSE], spec),
    needed = needed,
    missed = left / sqrt(sum(target^2))
  )
}

offset_at <- function(stack, spec) offset_of(draw_of(stack, 1), spec)

statistic <- function(model, spec) {
  paths <- if (is.null(spec$places)) offset_of(model, spec)$paths else exogenous_paths(model, spec)
  matrix(paths, 1)
}
# nolint end
