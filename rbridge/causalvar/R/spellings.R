# Arguments that a verb does not have, and our names for those of vars and urca.

# For each of their names, ours: the first that the verb has.
our_names <- list(
  p = "lags", K = "lags", lag.max = "max_lags", ic = "lags", selectlags = "lags",
  y = "data", x = c("model", "data"), object = "model", z = "data",
  type = c("trend", "kind"), ecdet = "trend", exogen = "exog", dumvar = "exog", newdata = "data",
  n.ahead = c("horizon", "steps"), ci = "level", runs = "draws", boot.runs = "draws",
  boot = "draws", vcov. = "cov", impulse = c("cause", "shock"), response = "effect",
  lags.pt = "lags", lags.bg = "lags", lags.multi = "lags", lags.single = "lags",
  Amat = "a", Bmat = "b", SR = "b", LR = "long_run", resmat = "mask", thresh = "threshold",
  H = "beta_span", A = c("alpha_span", "a")
)

spelling_advice <- function(theirs, arguments) {
  ours <- intersect(our_names[[theirs]], arguments)
  if (length(ours) > 0) {
    detail <- switch(theirs,
      ic = ", as in lags = \"aic\"",
      boot = ", and 0 makes none",
      resmat = ", transposed",
      ecdet = ": \"none\", \"const\" and \"trend\" are \"const\", \"restricted_const\" and
        \"restricted_trend\"",
      ""
    )
    paste0(" Its name here is ", ours[1], gsub("\\s+", " ", detail), ".")
  } else if (theirs %in% c("impulse", "response") && "horizon" %in% arguments) {
    ours <- if (theirs == "impulse") "shock" else theirs
    sprintf(" All are computed: choose with plot(x, %s = ) or tidy(x, %s = ).", ours, ours)
  }
}

refuse_extras <- function(wrapper, arguments, call) {
  extras <- eval(quote(as.list(substitute(list(...)))[-1]), wrapper)
  # R has matched these by their first letters, to an argument that takes no such value.
  if ("p" %in% names(call) && is.numeric(wrapper$progress) && "lags" %in% arguments) {
    extras <- list(p = NULL)
  } else if ("boot" %in% names(call) && is.logical(wrapper$bootstrap)) {
    extras <- list(boot = NULL)
  }
  refuse_spellings(extras, arguments, call)
}

refuse_spellings <- function(extras, arguments, call) {
  if (length(extras) > 0) {
    names <- if (is.null(names(extras))) character(length(extras)) else names(extras)
    shown <- ifelse(nzchar(names), names, vapply(extras, function(x) deparse(x)[1], ""))
    advice <- vapply(names, function(name) {
      paste(if (nzchar(name)) spelling_advice(name, arguments), collapse = "")
    }, "")
    fail(paste0("unused argument: ", shown, ".", advice, collapse = "\n"), "cv_model_error", call)
  }
}
