% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_bvar}
\alias{cv_bvar}
\encoding{UTF-8}
\title{Fit a VAR under a Minnesota prior}
\description{Fit a VAR under a Minnesota prior (Giannone, Lenza and Primiceri 2015).

\deqn{\Sigma \sim IW(\mathrm{diag}\,\psi, K + 2), \qquad \mathrm{var}(A_l[i, j] \mid \Sigma) = \lambda^2 \Sigma_{ii} / (l^2 \psi_j)}{Sigma ~ IW(diag psi, K + 2), var(A_l[i, j] | Sigma) = lambda^2 Sigma_ii / (l^2 psi_j)}

The prior pulls each variable toward a random walk, and distant lags toward zero, so the model may
have more regressors than rows. Each \eqn{\psi_j}{psi_j} is the residual variance of an AR(1). A
hyperparameter that is not given is set to its posterior mode, and is drawn with the coefficients
wherever a verb has \verb{draws}.

With \verb{volatility}, \verb{tails}, \verb{aggregate} or \verb{fill}, two Gibbs chains are run, and
the hyperparameters stay at their mode. A log variance follows \eqn{h_t = \phi h_{t-1} + \sigma
\eta_t}{h_t = phi h_(t-1) + sigma eta_t}.}
\usage{
cv_bvar(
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
)
}
\arguments{
\item{data}{One column for each variable, usually in levels or logs. A list of tables of different frequencies
is joined by date. A data frame (perhaps with a date column), matrix, \verb{ts}, \verb{zoo} or
\verb{xts}, or a file.}
\item{lags}{The lag order. Be generous: the prior does the choosing.}
\item{tightness}{\eqn{\lambda}{lambda}. Near 0 the prior decides, and a large one gives least squares.}
\item{sum_of_coefficients}{The looseness of the prior that each variable has a unit root of its own, or more exactly that its
own lags sum to \verb{mean}. FALSE leaves that prior out.}
\item{single_unit_root}{The looseness of the prior that the variables stay where they began, which allows for cointegration.
FALSE leaves that prior out.}
\item{mean}{The prior mean of a variable's own first lag: 1 for a level, 0 for a growth rate. By name, as in
\verb{list(growth = 0)}, the others keep 1.}
\item{pandemic}{The first date of the pandemic's larger shocks (Lenza and Primiceri 2022).}
\item{pandemic_scales}{\verb{(s0, s1, s2, rho)}: the shocks are s0, s1 and s2 times their usual size in the first three
rows, and the excess then shrinks by the factor rho in each row.}
\item{exog}{Variables that enter every equation, unlagged, with a flat prior like the constant's.}
\item{exclude}{Dates that count as unobserved, as in \code{\link{cv_var}}. Choices: \verb{"missing"}.}
\item{by}{The column that names the unit in a long table, as in \code{\link{cv_var}}.}
\item{season}{The number of seasons, whose centred dummies have a flat prior.}
\item{time_effects}{In a panel, a constant for each date, as in \code{\link{cv_var}}. The two dummy priors are then left
out.}
\item{volatility}{One path of stochastic volatility that scales all errors (Carriero, Clark and Marcellino 2016), or
one for each shock, whatever the columns' order (Chan, Koop and Yu 2024). Choices: \verb{"common"},
\verb{"each"}.}
\item{tails}{The degrees of freedom of Student-t errors, above 2. By default the errors are normal.}
\item{aggregate}{The columns of a lower frequency, as in \verb{list(gdp = "mean")}. Each is observed only in the last
row of its period: as the \verb{mean}, the \verb{sum} or the \verb{last} of its rows, or as the
\verb{growth} of their mean level, if the rows are growth rates.}
\item{fill}{Draw every other missing value too, those of a ragged edge among them.}
\item{draws}{The sweeps of each chain, after a fifth as many to warm up.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{At its posterior mean, with posterior standard deviations as \verb{stderr}. It adds
\verb{hyperparameters} and \verb{log_evidence}, the log marginal likelihood given them. It has no
p-values, and the verbs that test by least squares refuse it.

Chains give no \verb{log_evidence}. They add \verb{convergence}, with \verb{rhat effective} by
parameter; with \verb{volatility}, \verb{scales}, each residual's scale by date; and with holes,
\verb{filled} and \verb{filled_stderr}.}
\references{Carriero, Clark and Marcellino (2016). Common drifting volatility in large Bayesian VARs. Journal of
Business and Economic Statistics 34, 375-390.

Chan, Koop and Yu (2024). Large order-invariant Bayesian VARs with stochastic volatility. Journal of
Business and Economic Statistics 42, 825-837.

Chan, Poon and Zhu (2023). High-dimensional conditionally Gaussian state space models with missing
data. Journal of Econometrics 236, 105468.

Giannone, Lenza and Primiceri (2015). Prior selection for vector autoregressions. Review of
Economics and Statistics 97, 436-451.

Lenza and Primiceri (2022). How to estimate a vector autoregression after March 2020. Journal of
Applied Econometrics 37, 688-699.}
\seealso{\code{\link{cv_var}}, \code{\link{cv_forecast}}, \code{\link{cv_over_time}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_bvar(cv_us_macro(), lags = 5)
model
data <- cv_us_macro()[c("unemployment", "rate")]
scales <- cv_bvar(data, lags = 2, volatility = "common", draws = 2000, seed = 1)$scales
scales
\dontshow{\})}
}
