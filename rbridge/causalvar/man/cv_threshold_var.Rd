% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_threshold_var}
\alias{cv_threshold_var}
\encoding{UTF-8}
\title{Fit a VAR with two regimes, chosen by the lagged level of one variable}
\description{Fit a VAR with two regimes, chosen by the lagged level of one variable (Tsay 1998).

\deqn{y_t = A_r' x_t + B_r e_t, \qquad r = \text{low if } z_{t-d} \le c, \text{ else high}}{y_t = A_r' x_t + B_r e_t, r = low if z_(t-d) <= c, else high}

Every observed level of z is tried for c, and that with the least determinant of the residuals'
covariance is kept. \code{\link{cv_irf}} gives generalised responses (Koop, Pesaran and Potter
1996), in which the regime does switch, and \code{\link{cv_forecast}} simulates. Other verbs take
its \verb{regimes}.}
\usage{
cv_threshold_var(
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
)
}
\arguments{
\item{data}{One column for each variable. A data frame (perhaps with a date column), matrix, \verb{ts},
\verb{zoo} or \verb{xts}, or a file.}
\item{lags}{The lag order in both regimes, or the criterion that chooses it for the linear VAR. Choices:
\verb{"aic"}, \verb{"hq"}, \verb{"sc"}, \verb{"fpe"}.}
\item{state}{The variable z. It must be one of the columns, so that its future can be simulated.}
\item{delay}{The lag d of the state, 1 or more.}
\item{threshold}{The level c. By default it is estimated.}
\item{trim}{The least share of the rows that the search leaves in each regime.}
\item{order}{The Cholesky order of each regime's shocks. By default that of the columns is assumed.}
\item{trend}{The deterministic terms, which also differ by regime. Choices: \verb{"const"}, \verb{"none"},
\verb{"trend"}, \verb{"both"}.}
\item{exclude}{Dates that count as unobserved, as in \code{\link{cv_var}}. Choices: \verb{"missing"}.}
\item{draws}{Above 0, test linearity with so many bootstrap samples, each searched again.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{threshold}; \verb{regimes}, the Cases "low" and "high" of ordinary models; \verb{resid}
and \verb{fitted}; and with draws the Test \verb{linearity}. \verb{plot} shows the state against the
threshold.}
\references{Hansen (1996). Inference when a nuisance parameter is not identified under the null hypothesis.
Econometrica 64, 413-430.

Koop, Pesaran and Potter (1996). Impulse response analysis in nonlinear multivariate models. Journal
of Econometrics 74, 119-147.

Tsay (1998). Testing and modeling multivariate threshold models. Journal of the American Statistical
Association 93, 1188-1202.}
\seealso{\code{\link{cv_local_projections}}, \code{\link{cv_irf}}, \code{\link{cv_forecast}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
data <- cv_us_macro()[c("unemployment", "rate")]
model <- cv_threshold_var(data, 2, "unemployment", draws = 99, seed = 1)
cv_irf(model, 8, size = -1, draws = 0)
\dontshow{\})}
}
