# Each job in vars: its seconds (a draw, for a bootstrap), its peak memory and its estimate.

measured <- function(work, repeats = 1) {
  gc(reset = TRUE)
  before <- sum(gc()[, 2])
  seconds <- system.time(for (i in seq_len(repeats)) value <- work())[["elapsed"]] / repeats
  list(seconds = seconds, megabytes = sum(gc()[, 6]) - before, value = value)
}

# The time of the estimate itself is taken out, in vars' favour.
per_draw <- function(work, runs) {
  point <- measured(function() work(FALSE))
  drawn <- measured(function() work(TRUE))
  seconds <- (drawn$seconds - point$seconds) / runs
  list(seconds = seconds, megabytes = drawn$megabytes, value = point$value)
}

bands <- function(fit, spec) {
  per_draw(function(boot) {
    simplify2array(vars::irf(fit, n.ahead = spec$horizon, boot = boot, runs = spec$runs)$irf)
  }, spec$runs)
}

variables <- function(spec) {
  structure(spec$y, dimnames = list(NULL, paste0("v", seq_len(ncol(spec$y)))))
}

fit_var <- function(spec) {
  eval(bquote(vars::VAR(y = y, p = .(spec$p))), list(y = variables(spec)))
}

fit <- function(spec) measured(function() t(vars::Bcoef(fit_var(spec))), spec$runs)

lag_choice <- function(spec) {
  measured(function() vars::VARselect(variables(spec), spec$p)$criteria[1, ], spec$runs)
}

cholesky <- function(spec) bands(fit_var(spec), spec)

restricted <- function(spec) {
  bands(vars::restrict(fit_var(spec), "manual", resmat = t(spec$mask)), spec)
}

ab <- function(spec) {
  call <- bquote(vars::SVAR(x = x, estmethod = "scoring", Amat = .(spec$a), Bmat = .(spec$b)))
  bands(suppressWarnings(eval(call, list(x = fit_var(spec)))), spec)
}

blanchard_quah <- function(spec) {
  x <- fit_var(spec)
  bands(vars::BQ(x), spec)
}

vecm <- function(spec) {
  tests <- suppressWarnings(urca::ca.jo(variables(spec), K = spec$p, spec = "transitory"))
  suppressWarnings(bands(vars::vec2var(tests, spec$rank), spec))
}

granger <- function(spec) {
  x <- fit_var(spec)
  per_draw(function(boot) {
    vars::causality(x, "v1", boot = boot, boot.runs = spec$runs)$Granger$statistic
  }, spec$runs)
}

thinning <- function(spec) {
  x <- fit_var(spec)
  measured(function() sum(vars::restrict(x)$restrictions))
}
