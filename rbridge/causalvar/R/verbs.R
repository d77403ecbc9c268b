# Generated from the Python source by scripts/generate_r.py; do not edit.

cv_analyze <- function(
  data = NULL,
  columns = NULL,
  exog = NULL,
  log = NULL,
  diff = NULL,
  start = NULL,
  end = NULL,
  lags = "aic",
  trend = "const",
  season = NULL,
  rank = NULL,
  identify = NULL,
  order = NULL,
  tiers = NULL,
  break_date = NULL,
  horizon = 20,
  draws = 1000,
  level = 0.95,
  cumulative = NULL,
  bootstrap = "residual",
  crosscheck = FALSE,
  out = NULL,
  seed = NULL,
  workers = NULL,
  scheduler = NULL,
  progress = NULL,
  ...,
  exclude = NULL,
  by = NULL,
  missing = NULL,
  shock = NULL,
  instrument = NULL,
  target = NULL,
  signs = NULL,
  through = 0,
  prior = NULL,
  size = NULL,
  time_effects = FALSE,
  volatility = NULL,
  state = NULL,
  no_event = "missing"
) {
  call_verb("analyze")
}

cv_any_order <- function(model, tiers = NULL, before = NULL, ...) {
  call_verb("any_order")
}

cv_arch_test <- function(model, lags = 5, ...) {
  call_verb("arch_test")
}

cv_arrow_support <- function(
  found,
  draws = 200,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
) {
  call_verb("arrow_support")
}

cv_backtest <- function(
  models,
  horizon,
  start,
  window = NULL,
  level = 0.95,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...,
  growth = FALSE,
  delays = FALSE
) {
  call_verb("backtest")
}

cv_bvar <- function(
  data,
  lags,
  tightness = NULL,
  sum_of_coefficients = NULL,
  single_unit_root = NULL,
  mean = 1,
  pandemic = NULL,
  pandemic_scales = NULL,
  exog = NULL,
  exclude = NULL,
  by = NULL,
  ...,
  season = NULL,
  time_effects = FALSE,
  volatility = NULL,
  tails = NULL,
  aggregate = NULL,
  fill = FALSE,
  draws = 5000,
  seed = NULL,
  workers = NULL,
  progress = NULL
) {
  call_verb("bvar")
}

cv_causality_table <- function(
  model,
  cov = NULL,
  extra_lags = 0,
  ...,
  hac_lags = NULL
) {
  call_verb("causality_table")
}

cv_chains <- function(source, alpha = 0.05, nobs = NULL, ...) {
  call_verb("chains")
}

cv_check_chain <- function(
  source,
  chain,
  alpha = 0.05,
  cov = "classic",
  nobs = NULL,
  ...
) {
  call_verb("check_chain")
}

cv_check_dag <- function(
  source,
  parents,
  refine = FALSE,
  lagged = FALSE,
  alpha = 0.05,
  nobs = NULL,
  ...
) {
  call_verb("check_dag")
}

cv_check_structure <- function(model, ...) {
  call_verb("check_structure")
}

cv_chow_test <- function(
  model,
  at,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
) {
  call_verb("chow_test")
}

cv_compare <- function(models, ...) {
  call_verb("compare")
}

cv_connectedness <- function(
  model,
  steps = 10,
  draws = 0,
  level = 0.95,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...,
  periods = NULL
) {
  call_verb("connectedness")
}

cv_counterfactual <- function(
  model,
  shock,
  hold,
  using,
  through = NULL,
  surprises = TRUE,
  horizon = 20,
  size = NULL,
  cumulative = FALSE,
  draws = 1000,
  level = 0.95,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
) {
  call_verb("counterfactual")
}

cv_dags <- function(
  source,
  lagged = FALSE,
  alpha = 0.05,
  moral = FALSE,
  edges = NULL,
  criterion = "sc",
  nobs = NULL,
  ...
) {
  call_verb("dags")
}

cv_diagnose <- function(
  model,
  by = "system",
  draws = NULL,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
) {
  call_verb("diagnose")
}

cv_discover <- function(
  model,
  method = "gets",
  tiers = NULL,
  strategy = "conservative",
  alpha = 0.05,
  lagged = FALSE,
  ...,
  impose = TRUE
) {
  call_verb("discover")
}

cv_each_unit <- function(model, ...) {
  call_verb("each_unit")
}

cv_enrich <- function(model, candidates, strategy = "conservative", ...) {
  call_verb("enrich")
}

cv_favar <- function(
  data,
  lags,
  observed,
  factors = NULL,
  slow = NULL,
  outliers = NULL,
  exclude = NULL,
  ...
) {
  call_verb("favar")
}

cv_fevd <- function(
  model,
  horizon = 20,
  draws = 0,
  level = 0.95,
  bootstrap = NULL,
  block_length = NULL,
  interval = "percentile",
  bias_correct = TRUE,
  reselect = TRUE,
  indices = NULL,
  keep_draws = FALSE,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...,
  cumulative = FALSE
) {
  call_verb("fevd")
}

cv_forecast <- function(
  model,
  horizon,
  level = 0.95,
  exog = NULL,
  ...,
  given = NULL,
  shocks = NULL,
  data = NULL,
  original = FALSE,
  growth = FALSE,
  known = FALSE,
  period = NULL,
  keep_draws = FALSE,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL
) {
  call_verb("forecast")
}

cv_gets <- function(
  model,
  strategy = "conservative",
  keep = NULL,
  joint = FALSE,
  estimator = "ols",
  ...,
  system = FALSE
) {
  call_verb("gets")
}

cv_geweke <- function(
  model,
  cause,
  effect = NULL,
  frequencies = NULL,
  periods = NULL,
  level = 0.95,
  draws = 0,
  bootstrap = NULL,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
) {
  call_verb("geweke")
}

cv_granger <- function(
  model,
  cause,
  effect = NULL,
  cov = NULL,
  extra_lags = 0,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...,
  hac_lags = NULL,
  leads = 0
) {
  call_verb("granger")
}

cv_historical_decomposition <- function(
  model,
  ...,
  cumulative = FALSE,
  level = 0.68,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL
) {
  call_verb("historical_decomposition")
}

cv_independence_graph <- function(
  source,
  lagged = FALSE,
  alpha = 0.05,
  nobs = NULL,
  ...
) {
  call_verb("independence_graph")
}

cv_instantaneous <- function(model, cause, effect = NULL, ...) {
  call_verb("instantaneous")
}

cv_irf <- function(
  model,
  horizon = 20,
  draws = 1000,
  level = 0.95,
  cumulative = FALSE,
  orthogonal = TRUE,
  size = NULL,
  bootstrap = NULL,
  block_length = NULL,
  interval = "percentile",
  bias_correct = TRUE,
  reselect = TRUE,
  indices = NULL,
  keep_draws = FALSE,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...,
  generalised = FALSE,
  hac_lags = 0,
  original = FALSE,
  exog = NULL
) {
  call_verb("irf")
}

cv_johansen <- function(
  data,
  lags = NULL,
  trend = "const",
  season = NULL,
  exog = NULL,
  ...,
  exclude = NULL,
  by = NULL,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL
) {
  call_verb("johansen")
}

cv_load <- function(path, ...) {
  call_verb("load")
}

cv_local_projections <- function(
  data,
  impulse,
  horizon = 20,
  size = 1.0,
  lags = 4,
  before = NULL,
  instrument = NULL,
  cov = NULL,
  hac_lags = NULL,
  cumulative = FALSE,
  level = 0.95,
  interval = "pointwise",
  exog = NULL,
  exclude = NULL,
  by = NULL,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...,
  controls = NULL,
  responses = NULL,
  trend = "const",
  multiplier = FALSE,
  state = NULL,
  smooth = NULL,
  time_effects = FALSE,
  jackknife = FALSE,
  no_event = "missing"
) {
  call_verb("local_projections")
}

cv_max_share <- function(model, target, steps, cumulative = FALSE, ...) {
  call_verb("max_share")
}

cv_monte_carlo <- function(
  truth,
  like,
  nobs,
  draws = 1000,
  horizon = 12,
  orthogonal = TRUE,
  shocks = "normal",
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
) {
  call_verb("monte_carlo")
}

cv_name_shocks <- function(model, names = NULL, anchors = NULL, ...) {
  call_verb("name_shocks")
}

cv_normality_test <- function(model, ...) {
  call_verb("normality_test")
}

cv_over_time <- function(
  model,
  breaks = NULL,
  window = NULL,
  bandwidth = NULL,
  at = NULL,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
) {
  call_verb("over_time")
}

cv_partial_correlations <- function(source, cov = "classic", nobs = NULL, ...) {
  call_verb("partial_correlations")
}

cv_proxy_svar <- function(
  model,
  instrument,
  target,
  ...,
  no_event = "missing"
) {
  call_verb("proxy_svar")
}

cv_read <- function(
  path,
  columns = NULL,
  sheet = NULL,
  date = NULL,
  table = NULL,
  frequency = NULL,
  dayfirst = NULL,
  decimal = NULL,
  separator = NULL,
  encoding = NULL,
  fred_codes = FALSE,
  ...,
  missing = NULL,
  header = NULL,
  by = NULL,
  origin = NULL
) {
  call_verb("read")
}

cv_refit <- function(
  model,
  data = NULL,
  lags = NULL,
  start = NULL,
  end = NULL,
  exclude = NULL,
  ...
) {
  call_verb("refit")
}

cv_restrict <- function(
  model,
  threshold = NULL,
  mask = NULL,
  estimator = "ols",
  ...
) {
  call_verb("restrict")
}

cv_save <- function(result, path, ...) {
  call_verb("save")
}

cv_select_lags <- function(
  data,
  max_lags = NULL,
  trend = "const",
  season = NULL,
  exog = NULL,
  ...,
  exclude = NULL,
  by = NULL,
  time_effects = FALSE,
  exog_lags = 0
) {
  call_verb("select_lags")
}

cv_sem <- function(
  data,
  equations,
  lags = 0,
  estimator = "2sls",
  trend = "const",
  season = NULL,
  endogenous = NULL,
  instruments = NULL,
  ...
) {
  call_verb("sem")
}

cv_serial_test <- function(model, lags = NULL, kind = "portmanteau", ...) {
  call_verb("serial_test")
}

cv_sign_svar <- function(
  model,
  signs,
  through = 0,
  narrative = NULL,
  draws = 1000,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...,
  bounds = NULL,
  equation = NULL
) {
  call_verb("sign_svar")
}

cv_simulate <- function(model, nobs, shocks = "normal", seed = NULL, ...) {
  call_verb("simulate")
}

cv_stability <- function(model, ...) {
  call_verb("stability")
}

cv_svar <- function(
  model,
  order = NULL,
  parents = NULL,
  a = NULL,
  b = NULL,
  long_run = NULL,
  independent = FALSE,
  volatility = NULL,
  ...
) {
  call_verb("svar")
}

cv_tetrads <- function(source, chain = NULL, nobs = NULL, ...) {
  call_verb("tetrads")
}

cv_threshold_var <- function(
  data,
  lags,
  state,
  delay = 1,
  threshold = NULL,
  trim = 0.15,
  order = NULL,
  trend = "const",
  exclude = NULL,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
) {
  call_verb("threshold_var")
}

cv_transform <- function(
  data,
  log = NULL,
  diff = NULL,
  start = NULL,
  end = NULL,
  ...,
  by = NULL,
  exclude = NULL
) {
  call_verb("transform")
}

cv_unit_roots <- function(data, lags = NULL, ..., constant = TRUE) {
  call_verb("unit_roots")
}

cv_var <- function(
  data,
  lags = "aic",
  max_lags = NULL,
  trend = "const",
  season = NULL,
  exog = NULL,
  weights = NULL,
  ...,
  exclude = NULL,
  by = NULL,
  time_effects = FALSE,
  jackknife = FALSE,
  exog_lags = 0
) {
  call_verb("var")
}

cv_var_process <- function(
  lag_matrices,
  impact = NULL,
  const = NULL,
  names = NULL,
  ...
) {
  call_verb("var_process")
}

cv_vecm <- function(
  data,
  lags = NULL,
  rank = NULL,
  trend = "const",
  season = NULL,
  exog = NULL,
  alpha = NULL,
  beta = NULL,
  alpha_span = NULL,
  beta_span = NULL,
  ...,
  exclude = NULL,
  by = NULL,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL
) {
  call_verb("vecm")
}

cv_weigh <- function(model, tiers = NULL, ...) {
  call_verb("weigh")
}

cv_us_macro <- function(...) {
  call_verb("us_macro")
}

cv_crosscheck <- function(model, ..., made_from = NULL) {
  call_verb("crosscheck")
}
