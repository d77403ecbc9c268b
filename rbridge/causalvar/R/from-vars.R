# Fitted models of vars, urca and tsDyn: the data and settings from which Python fits them again,
# and their own numbers, with which it compares the refit.

vars_classes <- c("varest", "svarest", "vec2var", "ca.jo", "cajo.test", "svecest", "TVAR", "VECM")

encode_vars_model <- function(x) {
  kind <- intersect(class(x), vars_classes)[1]
  node <- switch(kind,
    varest = encode_varest(x),
    svarest = encode_svarest(x),
    svecest = encode_svecest(x),
    vec2var = c(encode_johansen(x$vecm), rank = x$r, vec2var_numbers(x)),
    ca.jo = encode_johansen(x),
    cajo.test = encode_relation_test(x),
    TVAR = encode_tvar(x),
    VECM = encode_tsdyn_vecm(x)
  )
  c(node, class = kind)
}

# The model behind an object that as_varest() or its like made, if the settings cannot describe it.
origin_of <- function(x) {
  json <- attr(x, "causalvar")
  if (!is.null(json)) list(`$` = "result", json = json)
}

# From the coefficients, since an edited object's residuals are stale.
own_numbers <- function(x, coef, lags) {
  coef[is.na(coef)] <- 0
  rows <- unname(as.matrix(x$datamat))
  now <- seq_len(x$K)
  resid <- rows[, now] - rows[, -now, drop = FALSE] %*% t(coef)
  list(resid = encode_vector(resid), lag_coef = encode_vector(coef[, lags, drop = FALSE]))
}

varest_numbers <- function(x) {
  used <- if (is.null(x$restrictions)) matrix(1, x$K, ncol(x$datamat) - x$K) else x$restrictions
  coef <- t(used)
  coef[coef != 0] <- unlist(lapply(x$varresult, `[[`, "coefficients"))
  own_numbers(x, t(coef), seq_len(x$K * x$p))
}

vec2var_numbers <- function(x) {
  coef <- cbind(x$deterministic, do.call(cbind, x$A))
  lags <- ncol(x$deterministic) + seq_len(x$K * x$p)
  c(own_numbers(x, coef, lags), list(origin = origin_of(x)))
}

# Seasonal dummies and exogenous variables, from their columns on the rows fitted.
encode_terms <- function(others, lags, seasonal) {
  dummies <- sum(cumprod(colnames(others) == sprintf("sd%d", seq_len(ncol(others))))) * seasonal
  # The first rows of the exogenous variables are lost, and no equation reads them.
  rows <- c(rep(1, lags), seq_len(nrow(others)))
  exog <- others[rows, seq_len(ncol(others)) > dummies, drop = FALSE]
  rownames(exog) <- NULL
  list(season = if (dummies > 0) dummies + 1, exog = if (ncol(exog) > 0) encode_table(exog))
}

encode_varest <- function(x) {
  deterministic <- c(none = 0, const = 1, trend = 1, both = 2)[[x$type]]
  others <- as.matrix(x$datamat[, -seq_len(x$K * (x$p + 1) + deterministic), drop = FALSE])
  settings <- list(
    `$` = "varest",
    data = encode_table(x$y),
    lags = unname(x$p),
    trend = x$type,
    mask = if (!is.null(x$restrictions)) encode_vector(x$restrictions),
    origin = origin_of(x)
  )
  c(settings, encode_terms(others, x$p, !is.null(x$call$season)), varest_numbers(x))
}

encode_svarest <- function(x) {
  node <- list(
    `$` = "svarest",
    var = encode_varest(x$var),
    long_run = x$type == "Blanchard-Quah",
    origin = origin_of(x),
    impact = encode_vector(solve(x$A, x$B, tol = 0))
  )
  patterns <- if (!node$long_run && is.null(node$origin)) svarest_patterns(x)
  c(node, patterns, node$var[c("resid", "lag_coef")])
}

# A cell was estimated if it has a standard error, or is among the optimiser's values.
svarest_patterns <- function(x) {
  cells <- cbind(x$A, x$B)
  free <- cbind(x$Ase, x$Bse) != 0
  if (!any(free)) free[] <- abs(cells) %in% abs(x$opt$par)
  if (!any(free) || (!is.null(x$opt) && sum(free) != length(x$opt$par))) {
    fail(
      "this svarest does not say which cells are free. Pass its $var to cv_svar() with a and b.",
      "cv_model_error"
    )
  }
  cells[free] <- NA
  first <- seq_len(nrow(cells))
  list(a = encode_vector(cells[, first]), b = encode_vector(cells[, -first]))
}

encode_svecest <- function(x) {
  list(
    `$` = "svecest",
    vecm = c(encode_johansen(x$var), rank = x$r),
    b = encode_vector(x$SRorig),
    long_run = encode_vector(x$LRorig),
    impact = encode_vector(x$SR)
  )
}

encode_johansen <- function(x) {
  list(
    `$` = "ca.jo",
    data = encode_table(x@x),
    lags = x@lag,
    ecdet = x@ecdet,
    season = x@season,
    exog = if (!is.null(x@dumvar)) encode_table(as.matrix(x@dumvar))
  )
}

# A test of urca keeps only its regressors, from which the levels are put together again.
encode_relation_test <- function(x) {
  names <- sub("[.]d$", "", colnames(x@Z0))
  k <- length(names)
  lags <- 1 + sum(colnames(x@Z1) %in% paste0(names[1], ".dl", seq_len(ncol(x@Z1))))
  lagged <- seq_len(ncol(x@Z1)) > ncol(x@Z1) - k * (lags - 1)
  early <- matrix(x@Z1[1, lagged], ncol = k, byrow = TRUE)[rev(seq_len(lags - 1)), , drop = FALSE]
  walk <- apply(rbind(0, early, x@Z0), 2, cumsum)
  known <- if (endsWith(colnames(x@ZK)[1], ".l1")) lags else 1
  data <- sweep(walk, 2, x@ZK[1, seq_len(k)] - walk[known, ], "+")
  others <- x@Z1[, !lagged & seq_along(lagged) > (x@ecdet != "const"), drop = FALSE]
  span <- function(matrix) if (!is.null(matrix)) encode_vector(as.matrix(matrix))
  settings <- list(
    `$` = "ca.jo",
    data = encode_table(structure(data, dimnames = list(NULL, names))),
    lags = lags,
    ecdet = x@ecdet,
    statistic = x@teststat,
    alpha_span = span(x@A),
    beta_span = span(x@H)
  )
  c(settings, encode_terms(others, lags, TRUE))
}

# The levels that a model of tsDyn was fitted to, with their dates.
tsdyn_data <- function(x) encode_table(x$model[, seq_len(x$k), drop = FALSE])

encode_tvar <- function(x) {
  own <- x$model.specific
  state <- which(own$transCombin != 0)
  further <- c(
    "three regimes" = own$nthresh != 1,
    "a state that is not one of its variables (thVar, or weights in mTh)" =
      length(state) != 1 || any(own$transCombin[state] != 1),
    "a change as its state (MTAR)" = identical(x$inputArgs$model, "MTAR"),
    "coefficients that the regimes share" =
      isTRUE(x$inputArgs$commonInter) || isFALSE(x$inputArgs$dummyToBothRegimes)
  )
  if (any(further)) {
    fail(
      sprintf(
        "this TVAR has %s, which cv_threshold_var() does not fit. Pass that its data and a state.",
        names(which(further))[1]
      ),
      "cv_model_error"
    )
  }
  rows <- unname(as.matrix(x$model))[-seq_len(x$lag), , drop = FALSE]
  now <- seq_len(x$k)
  list(
    `$` = "TVAR",
    data = tsdyn_data(x),
    lags = x$lag,
    trend = x$include,
    state = state,
    delay = own$thDelay,
    threshold = own$Thresh,
    estimated = isTRUE(own$threshEstim),
    trim = x$trim,
    resid = encode_vector(rows[, now] - rows[, -now] %*% t(do.call(cbind, x$coefficients)))
  )
}

encode_tsdyn_vecm <- function(x) {
  own <- x$model.specific
  rows <- as.matrix(x$model)
  fitted <- x$lag + 1 + seq_len(x$t)
  exog <- rows[c(rep(fitted[1], x$lag + 1), fitted), ncol(rows) + 1 - rev(seq_len(x$num_exogen)),
    drop = FALSE
  ]
  rownames(exog) <- NULL
  changes <- diff(rows[, seq_len(x$k)])[fitted - 1, ]
  list(
    `$` = "VECM",
    data = tsdyn_data(x),
    lags = x$lag + 1,
    rank = own$r,
    include = x$include,
    restricted = own$LRinclude,
    exog = if (x$num_exogen > 0) encode_table(exog),
    beta = if (own$estim != "ML" || isFALSE(own$beta.estimated)) encode_vector(unname(own$beta)),
    resid = encode_vector(unname(changes - x$model.x %*% t(x$coefficients)))
  )
}
