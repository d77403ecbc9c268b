# Fitted models of vars and urca, as the data and settings from which Python fits them again.

encode_vars_model <- function(x) {
  if (inherits(x, "varest")) {
    encode_varest(x)
  } else if (inherits(x, "svarest")) {
    encode_svarest(x)
  } else if (inherits(x, "svecest")) {
    patterns <- lapply(list(b = x$SRorig, long_run = x$LRorig), encode_vector)
    c(list(`$` = "svecest", vecm = c(encode_johansen(x$var), rank = x$r)), patterns)
  } else if (inherits(x, "vec2var")) {
    c(encode_johansen(x$vecm), rank = x$r)
  } else {
    encode_johansen(x)
  }
}

encode_varest <- function(x) {
  deterministic <- c(none = 0, const = 1, trend = 1, both = 2)[[x$type]]
  others <- as.matrix(x$datamat[, -seq_len(x$K * (x$p + 1) + deterministic), drop = FALSE])
  dummies <- sum(cumprod(colnames(others) == sprintf("sd%d", seq_len(ncol(others)))))
  if (is.null(x$call$season)) dummies <- 0
  # vars drops the first p rows of the exogenous variables, which no equation reads.
  rows <- c(rep(1, x$p), seq_len(nrow(others)))
  exog <- others[rows, seq_len(ncol(others)) > dummies, drop = FALSE]
  rownames(exog) <- NULL
  list(
    `$` = "varest",
    data = encode_table(x$y),
    lags = unname(x$p),
    trend = x$type,
    season = if (dummies > 0) dummies + 1,
    exog = if (ncol(exog) > 0) encode_table(exog),
    mask = if (!is.null(x$restrictions)) encode_vector(x$restrictions)
  )
}

encode_svarest <- function(x) {
  # A cell with a standard error was estimated.
  pattern <- function(values, stderr) encode_vector(ifelse(stderr != 0, NA, values))
  long_run <- x$type == "Blanchard-Quah"
  if (!long_run && all(c(x$Ase, x$Bse) == 0)) {
    fail(
      "this svarest does not say which cells are free. Pass its $var to cv_svar() with a and b.",
      "cv_model_error"
    )
  }
  list(
    `$` = "svarest",
    var = encode_varest(x$var),
    long_run = long_run,
    a = if (!long_run) pattern(x$A, x$Ase),
    b = if (!long_run) pattern(x$B, x$Bse)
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
