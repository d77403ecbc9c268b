% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_irf}
\alias{cv_irf}
\encoding{UTF-8}
\title{Trace each shock through the system, with bootstrap bands}
\description{Trace each shock through the system, with bootstrap bands (Krolzig, equations 4 and 9).

\deqn{\Psi_0 = B, \qquad \Psi_h = \sum_{j=1}^{\min(h, p)} A_j \Psi_{h-j}}{Psi_0 = B, Psi_h = sum_(j=1)^(min(h, p)) A_j Psi_(h-j)}

B is the model's \verb{impact}, or the Cholesky factor of \verb{sigma} if it has none. Each draw
replays the model's whole recipe, so the bands keep its restrictions and include its search.}
\usage{
cv_irf(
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
)
}
\arguments{
\item{model}{The model. A known process has no bands. A \verb{varest}, \verb{svarest}, \verb{ca.jo},
\verb{vec2var} or \verb{svecest} will do too.}
\item{horizon}{The last horizon; the first is 0.}
\item{draws}{The number of bootstrap draws; 0 gives no bands.}
\item{level}{The coverage of the bands. \verb{lower} and \verb{upper} are the first level's.}
\item{cumulative}{Sum the responses over horizons: of all variables, or of those named.}
\item{orthogonal}{If FALSE, the responses to a unit change in each reduced-form error.}
\item{size}{Make each shock, or those named, move its anchor by this much on impact, in each draw too. The
anchor is the shock's own variable, unless \code{\link{cv_name_shocks}} gave another. By default a
shock is one standard deviation.}
\item{bootstrap}{Resample whole rows of residuals, flip their signs, or resample runs of rows. The last two allow for
changing variances; the wild scheme suits only reduced-form responses. By default "residual", unless
the model has a way of its own. "dates" resamples whole dates across a panel's units, and is the
default where they share shocks. Choices: \verb{"residual"}, \verb{"wild"}, \verb{"block"},
\verb{"dates"}.}
\item{block_length}{The length of the runs. By default the cube root of the number of rows.}
\item{interval}{Joint (sup-t) bands hold over all horizons of a response at once. Robust ones are for
\code{\link{cv_sign_svar}}, and Anderson-Rubin sets for \code{\link{cv_proxy_svar}}. Choices:
\verb{"percentile"}, \verb{"hall"}, \verb{"joint"}, \verb{"robust"}, \verb{"anderson-rubin"}.}
\item{bias_correct}{Scale the residuals by sqrt(T / (T - m)) and apply the correction of Kilian (1998); a VECM or SEM
gets the scaling alone. It moves the bands, never the estimate. FALSE is the scheme of R's
\verb{vars}, whose bands cover too little on persistent data.}
\item{reselect}{Repeat the model's searches in each draw, but not the choice of lags or rank. With \verb{"quick"},
each draw of a large model from \code{\link{cv_discover}} first drops from each equation the lags
that it needs neither first in the order nor last, which is many times faster. Choices:
\verb{"quick"}.}
\item{indices}{The residual rows to use, one row of this matrix for each draw, counted from 1. It sets \verb{draws}
and turns \verb{bias_correct} off.}
\item{keep_draws}{Keep every draw's responses in the result's \verb{draws}.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{generalised}{Give each variable the shock that it would have if it came first in a Cholesky order (Pesaran and
Shin 1998). These need no order, but are correlated, and so are no causes.}
\item{hac_lags}{For Anderson-Rubin sets, the lags of a Newey-West covariance.}
\item{original}{Undo the differences that \code{\link{cv_transform}}, or FRED's codes in \code{\link{cv_read}}, took
of each variable. Logs stay, in percent.}
\item{exog}{Respond to a pulse of one unit, or of \verb{size}, in these exogenous variables, and not to the
shocks. \verb{cumulative = TRUE} gives the responses to a lasting step. A warning says if the
model's own variables predict one.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{point}, \verb{lower} and \verb{upper}, each \verb{[horizon, response, shock]}, and
\verb{bands}, which maps each level to its two ends. \verb{plot} and \verb{as.data.frame} take
\verb{shock} and \verb{response}; \verb{plot} also takes \verb{labels}, \verb{corrected} to draw the
estimate after its correction for bias, and \verb{beside} to overlay other results, whose bands
\verb{beside_bands = FALSE} leaves out.}
\references{Kilian (1998). Small-sample confidence intervals for impulse response functions. Review of Economics
and Statistics 80, 218-230.

Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.

Pesaran and Shin (1998). Generalized impulse response analysis in linear multivariate models.
Economics Letters 58, 17-29.}
\seealso{\code{\link{cv_fevd}}, \code{\link{cv_historical_decomposition}}, \code{\link{cv_local_projections}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
responses <- cv_irf(model, 12, draws = 200, level = c(0.9, 0.68), seed = 1)
responses
\dontshow{\})}
}
