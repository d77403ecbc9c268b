% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_connectedness}
\alias{cv_connectedness}
\encoding{UTF-8}
\title{Measure how much the variables' errors spill into one another}
\description{Measure how much the variables' errors spill into one another (Diebold and Yilmaz 2012).

\deqn{d_{ij} \propto \sum_{h<H} (C_h \Sigma)_{ij}^2 / \Sigma_{jj}, \qquad \sum_j d_{ij} = 100}{d_ij ~ sum_(h<H) (C_h Sigma)_ij^2 / Sigma_jj, sum_j d_ij = 100}

The shocks are generalised ones, so no order is needed. They overlap, and a common cause counts as a
spillover both ways: the table measures how connected the series are, and not what causes what. The
range over Cholesky orders shows what an order would change.}
\usage{
cv_connectedness(
  model,
  steps = 10,
  draws = 0,
  level = 0.95,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...,
  periods = NULL
)
}
\arguments{
\item{model}{The model; its reduced form is used. One from \code{\link{cv_any_order}} limits the orders. A
\verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{steps}{The forecast's length H, counting the impact as the first step.}
\item{draws}{The number of draws for bands, made as by \code{\link{cv_irf}}; 0 gives none.}
\item{level, seed, workers, progress}{As in \code{\link{cv_irf}}.}
\item{periods}{Bands of periods, in rows, among which to split the shares (Baruník and Křehlík 2018), as in
\code{\link{cv_geweke}}. The periods that they leave out form further bands. \verb{steps} should
exceed the longest period that divides two bands.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{table} in percent (rows receive), \verb{total}, \verb{given}, \verb{received}, \verb{net}
and \verb{pairwise}; over the Cholesky orders \verb{least}, \verb{most} and \verb{total_range}; and
with \verb{periods}, \verb{bands}. \verb{plot(network = TRUE)} draws the net flows.}
\references{Baruník and Křehlík (2018). Measuring the frequency dynamics of financial connectedness and systemic
risk. Journal of Financial Econometrics 16, 271-296.

Diebold and Yilmaz (2012). Better to give than to receive: predictive directional measurement of
volatility spillovers. International Journal of Forecasting 28, 57-66.

Pesaran and Shin (1998). Generalized impulse response analysis in linear multivariate models.
Economics Letters 58, 17-29.}
\seealso{\code{\link{cv_any_order}}, \code{\link{cv_fevd}}, \code{\link{cv_geweke}}, \code{\link{cv_over_time}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("prices", "unemployment", "rate")], lags = 4)
cv_connectedness(model, 8)
\dontshow{\})}
}
