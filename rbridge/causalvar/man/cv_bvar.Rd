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
wherever there are \verb{draws}.}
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
  ...
)
}
\arguments{
\item{data}{One column for each variable, usually in levels or logs. A data frame (perhaps with a date column),
matrix, \verb{ts}, \verb{zoo} or \verb{xts}, or a file.}
\item{lags}{The lag order. Be generous: the prior does the choosing.}
\item{tightness}{\eqn{\lambda}{lambda}. Near 0 the prior decides, and a large one gives least squares.}
\item{sum_of_coefficients}{The looseness of the prior that each variable has a unit root of its own. FALSE leaves that prior
out.}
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
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{At its posterior mean, with posterior standard deviations as \verb{stderr}. It adds
\verb{hyperparameters} and \verb{log_evidence}, the log marginal likelihood given them. It has no
p-values, and the verbs that test by least squares refuse it.}
\references{Giannone, Lenza and Primiceri (2015). Prior selection for vector autoregressions. Review of
Economics and Statistics 97, 436-451.

Lenza and Primiceri (2022). How to estimate a vector autoregression after March 2020. Journal of
Applied Econometrics 37, 688-699.}
\seealso{\code{\link{cv_var}}, \code{\link{cv_forecast}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_bvar(cv_us_macro(), lags = 5)
model
\dontshow{\})}
}
