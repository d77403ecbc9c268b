# What identifies the shocks of any reduced form, however that was estimated.

# Each error on those of its parents; `arrows` is [cause, effect].
recursive_impact <- function(sigma, arrows) {
  weights <- diag(nrow(sigma))
  for (i in which(colSums(arrows) > 0)) {
    parents <- arrows[, i] > 0
    weights[i, parents] <- -solve(sigma[parents, parents], sigma[parents, i])
  }
  solve(weights, diag(sqrt(diag(weights %*% sigma %*% t(weights))), nrow(sigma)))
}

covariance_of <- function(impact) tcrossprod(impact)

# Each column of the impact, turned so that it moves its anchor in the direction asked for.
signed <- function(impact, anchors, signs) {
  moved <- impact[cbind(pmax(anchors, 1), seq_along(anchors))]
  impact * rep(ifelse(signs * moved < 0, -1, 1), each = nrow(impact))
}
