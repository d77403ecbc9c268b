% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_unit_roots}
\alias{cv_unit_roots}
\encoding{UTF-8}
\title{Test each variable for a unit root, in levels and in differences}
\description{Test each variable for a unit root, in levels and in differences.

The augmented Dickey-Fuller test (Said and Dickey 1984) is the t-ratio of \eqn{\rho}{rho} in

\deqn{\Delta y_t = c + \rho y_{t-1} + \sum_{j=1}^{p} \gamma_j \Delta y_{t-j} + e_t}{Delta y_t = c + rho y_(t-1) + sum_(j=1)^p gamma_j Delta y_(t-j) + e_t}

and has a unit root as its null. The KPSS test (Kwiatkowski, Phillips, Schmidt and Shin 1992) has
stationarity as its null. Levels are tested with and without a linear trend.}
\usage{
cv_unit_roots(data, lags = NULL, ..., constant = TRUE)
}
\arguments{
\item{data}{One column for each variable. Missing values at the start or the end trim the sample. A data frame
(perhaps with a date column), matrix, \verb{ts}, \verb{zoo} or \verb{xts}, or a file.}
\item{lags}{The lagged differences p of the ADF test. By default AIC chooses them.}
\item{constant}{FALSE adds ADF tests of the level and the difference without a constant, as \verb{urca}'s \verb{type
= "none"}. KPSS has no such form, and the verdicts do not use them.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{table}, and \verb{verdicts}: what the tests say of each variable, in words.}
\references{Kwiatkowski, Phillips, Schmidt and Shin (1992). Testing the null hypothesis of stationarity against
the alternative of a unit root. Journal of Econometrics 54, 159-178.

Said and Dickey (1984). Testing for unit roots in autoregressive-moving average models of unknown
order. Biometrika 71, 599-607.}
\seealso{\code{\link{cv_johansen}}, \code{\link{cv_transform}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
cv_unit_roots(cv_us_macro()[c("gdp")])
\dontshow{\})}
}
