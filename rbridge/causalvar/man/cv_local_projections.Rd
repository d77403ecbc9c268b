% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_local_projections}
\alias{cv_local_projections}
\encoding{UTF-8}
\title{Estimate each response at each horizon by a regression of its own}
\description{Estimate each response at each horizon by a regression of its own (Jordà 2005).

\deqn{y_{t+h} = \beta_h x_t + \gamma_h' w_t + \xi_{t+h}}{y_(t+h) = beta_h x_t + gamma_h' w_t + xi_(t+h)}

x is the impulse. The controls w are a constant, the lags of every column, and the current values of
\verb{before} and \verb{exog}. Each horizon uses every row that it can. Projections are less biased
than a VAR with too few lags, and noisier than one with enough.}
\usage{
cv_local_projections(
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
)
}
\arguments{
\item{data}{The variables, the impulse among them. A data frame (perhaps with a date column), matrix, \verb{ts},
\verb{zoo} or \verb{xts}, or a file.}
\item{impulse}{The column that moves.}
\item{horizon}{The last horizon; the first is 0.}
\item{size}{By how much the impulse moves.}
\item{lags}{The lags of every column among the controls, or the criterion that chooses them for a VAR. Choices:
\verb{"aic"}, \verb{"hq"}, \verb{"sc"}, \verb{"fpe"}.}
\item{before}{The variables to which the impulse may react within the period, as those before it in a Cholesky
order. They do not respond on impact.}
\item{instrument}{One or more instruments for the impulse, which give two-stage least squares. They are matched by
date, and may be short or have holes. A column of \verb{data} that is named here is no response, and
no control unless \verb{controls} names it too.}
\item{cov}{"augmented" adds one lag and uses HC1 errors, which also hold on persistent data (Montiel Olea and
Plagborg-Møller 2021). "driscoll-kraay" is Newey-West's estimator after adding up the units of each
date, for a panel whose units share shocks. "dates" is "augmented" after doing so. The default is
"dates" if a test finds shared shocks, and else "augmented". Choices: \verb{"augmented"},
\verb{"newey-west"}, \verb{"driscoll-kraay"}, \verb{"dates"}.}
\item{hac_lags}{The bandwidth of "newey-west" and "driscoll-kraay". By default one more than the horizon.}
\item{cumulative}{Project the sum over horizons 0 to h: of all variables, or of those named.}
\item{level}{The coverage of the bands. \verb{lower} and \verb{upper} are the first level's.}
\item{interval}{Joint (sup-t) bands hold over all horizons of a response at once. Anderson-Rubin sets, for one
instrument, hold however weak it is, and may have infinite ends. Choices: \verb{"pointwise"},
\verb{"joint"}, \verb{"anderson-rubin"}.}
\item{exog}{Further controls that enter at date t alone, such as a trend.}
\item{exclude}{Dates that count as unobserved, such as \verb{"2020-03..2020-12"}: no equation uses them, on its
left or as a lag. \verb{"missing"} stands for every row with a hole. Choices: \verb{"missing"}.}
\item{by}{The column that names the unit (country, trial) in a long table. Units share all coefficients but
the constant, and no lag or lead crosses from one to the next.}
\item{draws}{Above 0, the bands' critical values come from so many bootstrap samples of a VAR, and not from the
normal distribution. That covers better on persistent data. It is for \verb{cov = "augmented"}
without an instrument, a multiplier, a state or a panel's corrections.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{controls}{Further series, or columns of \verb{data}, whose \verb{lags} are controls. They get no response.}
\item{responses}{The columns that get a response. By default all but the \verb{controls}.}
\item{trend}{The deterministic terms, as in \code{\link{cv_var}}. Choices: \verb{"const"}, \verb{"none"},
\verb{"trend"}, \verb{"both"}.}
\item{multiplier}{Sum both the outcome and the impulse over horizons 0 to h, so that the estimate is a cumulative
multiplier (Ramey and Zubairy 2018). Both must be in the same units. Without an \verb{instrument},
the impulse at date t is the instrument of its sum.}
\item{state}{TRUE or false by date, or the column of \verb{data} that is; NA where it is not known. It is lagged
once here, and every regressor is interacted with it, the constants too.}
\item{smooth}{Take \verb{state} as a number s, and give "on" the weight 1 / (1 + exp(-smooth s)). The state is not
standardised for you.}
\item{time_effects}{In a panel, a constant for each date.}
\item{jackknife}{In a panel, correct the bias that the units' constants cause: twice the estimate, less the mean of
those on the first and on the second half of each unit's rows.}
\item{no_event}{What an \verb{instrument} of dated events is in a period without one, as in
\code{\link{cv_proxy_svar}}. Choices: \verb{"missing"}, \verb{"zero"}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{As from \code{\link{cv_irf}}, with one shock. It adds \verb{stderr}, shaped like \verb{point};
\verb{nobs}, by horizon; and with an instrument \verb{first_stage}, a table of \verb{f robust_f} by
horizon. \verb{plot(beside = list("VAR" = responses))} sets it against a VAR's of the same
\verb{size}. With a \verb{state}, the Cases "off" and "on" of such responses, and their
\verb{difference}.}
\references{Driscoll and Kraay (1998). Consistent covariance matrix estimation with spatially dependent panel
data. Review of Economics and Statistics 80, 549-560.

Jordà (2005). Estimation and inference of impulse responses by local projections. American Economic
Review 95, 161-182.

Montiel Olea and Plagborg-Møller (2021). Local projection inference is simpler and more robust than
you think. Econometrica 89, 1789-1823.

Newey and West (1987). A simple, positive semi-definite, heteroskedasticity and autocorrelation
consistent covariance matrix. Econometrica 55, 703-708.

Ramey and Zubairy (2018). Government spending multipliers in good times and in bad: evidence from US
historical data. Journal of Political Economy 126, 850-901.}
\seealso{\code{\link{cv_irf}}, \code{\link{cv_proxy_svar}}, \code{\link{cv_threshold_var}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
data <- cv_us_macro()[c("unemployment", "rate")]
cv_local_projections(data, "rate", horizon = 12, before = "unemployment")
slack <- data["unemployment"] > 6
cv_local_projections(data, "rate", horizon = 4, before = "unemployment", state = slack)
\dontshow{\})}
}
