% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_fevd}
\alias{cv_fevd}
\encoding{UTF-8}
\title{Split each forecast error variance among the shocks}
\description{Split each forecast error variance among the shocks (Lütkepohl 2005).

\deqn{\omega_{ij}(h) = \sum_{s<h} \Psi_s[i, j]^2 \Big/ \sum_{s<h} \sum_l \Psi_s[i, l]^2}{omega_ij(h) = sum_(s<h) Psi_s[i, j]^2 / sum_(s<h) sum_l Psi_s[i, l]^2}}
\usage{
cv_fevd(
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
)
}
\arguments{
\item{model}{The model. Without identified shocks, the Cholesky factor in column order is used. A \verb{varest},
\verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{horizon}{The last step; the first is 1.}
\item{draws}{The number of bootstrap draws; 0 gives no bands.}
\item{level, bootstrap, block_length, interval, bias_correct, reselect, indices, keep_draws}{As in \code{\link{cv_irf}}.}
\item{seed, workers, progress}{As in \code{\link{cv_irf}}.}
\item{cumulative}{Split the variance of the level of a differenced variable: of all, or of those named.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{point}, \verb{[step, variable, shock]}, and with draws \verb{lower}, \verb{upper} and
\verb{bands}. Shares are of the whole variance: they add up to 1 if every shock is identified.}
\references{Lütkepohl (2005). New Introduction to Multiple Time Series Analysis. Springer.}
\seealso{\code{\link{cv_irf}}, \code{\link{cv_historical_decomposition}}, \code{\link{cv_connectedness}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_fevd(model, 8)
\dontshow{\})}
}
