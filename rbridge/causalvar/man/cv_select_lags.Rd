% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_select_lags}
\alias{cv_select_lags}
\encoding{UTF-8}
\title{Compare lag orders 1 to \verb{max_lags} on the same n rows}
\description{Compare lag orders 1 to \verb{max_lags} on the same n rows (Lütkepohl 2005).

\deqn{\log\det(U'U / n) + c K m / n}{log det(U'U / n) + c K m / n}

with m regressors in each of K equations, and c = 2 (AIC), 2 log log n (HQ) or log n (SC). FPE is
the determinant times \eqn{((n + m) / (n - m))^K}{((n + m) / (n - m))^K}.}
\usage{
cv_select_lags(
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
)
}
\arguments{
\item{data}{One column for each variable. A data frame (perhaps with a date column), matrix, \verb{ts},
\verb{zoo} or \verb{xts}, or a file.}
\item{max_lags}{By default 10, or 13 for monthly data, lowered until the regressors are at most half the rows.}
\item{trend}{The deterministic terms. Choices: \verb{"const"}, \verb{"none"}, \verb{"trend"}, \verb{"both"}.}
\item{season}{The number of seasons, for centred dummies.}
\item{exog}{Variables that enter every equation.}
\item{exclude}{Dates that count as unobserved, such as \verb{"2020-03..2020-12"}: no equation uses them, on its
left or as a lag. \verb{"missing"} stands for every row with a hole. Choices: \verb{"missing"}.}
\item{by}{The column that names the unit (country, trial) in a long table. Units share all coefficients but
the constant, and no lag crosses from one to the next.}
\item{time_effects}{In a panel, a constant for each date, which takes out the shocks that all units share. These and the
units' constants are absorbed, and not reported.}
\item{exog_lags}{How many lags of each \verb{exog} column enter too, as in \code{\link{cv_var}}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{table}, and \verb{best}: the order that each of \verb{aic hq sc fpe} chooses.}
\references{Akaike (1974). A new look at the statistical model identification. IEEE Transactions on Automatic
Control 19, 716-723.

Hannan and Quinn (1979). The determination of the order of an autoregression. Journal of the Royal
Statistical Society B 41, 190-195.

Lütkepohl (2005). New Introduction to Multiple Time Series Analysis. Springer.

Schwarz (1978). Estimating the dimension of a model. Annals of Statistics 6, 461-464.}
\seealso{\code{\link{cv_var}}, \code{\link{cv_compare}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
cv_select_lags(cv_us_macro()[c("unemployment", "rate")], 8)
\dontshow{\})}
}
