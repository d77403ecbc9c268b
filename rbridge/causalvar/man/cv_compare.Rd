% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_compare}
\alias{cv_compare}
\encoding{UTF-8}
\title{Compare models of the same variables by information criteria and likelihood ratios}
\description{Compare models of the same variables by information criteria and likelihood ratios.

The criteria have the scale of \code{\link{cv_select_lags}} (Lütkepohl 2005):

\deqn{\log\det\tilde\Sigma + c n / T}{log det tilde(Sigma) + c n / T}

where n counts the parameters beyond the K (K + 1) / 2 of a covariance, and c is 2 (AIC), 2 log log
T (HQ) or log T (SC). Models with different lags are fitted again on the rows that they share. Only
nested pairs get a test; VECMs of different ranks do not, as theirs is \code{\link{cv_johansen}}.}
\usage{
cv_compare(models, ...)
}
\arguments{
\item{models}{Two or more fitted models. The keys of a named list name them.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{table}, \verb{tests} and \verb{best}.}
\references{Akaike (1974). A new look at the statistical model identification. IEEE Transactions on Automatic
Control 19, 716-723.

Hannan and Quinn (1979). The determination of the order of an autoregression. Journal of the Royal
Statistical Society B 41, 190-195.

Lütkepohl (2005). New Introduction to Multiple Time Series Analysis. Springer.

Schwarz (1978). Estimating the dimension of a model. Annals of Statistics 6, 461-464.}
\seealso{\code{\link{cv_select_lags}}, \code{\link{cv_backtest}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
data <- cv_us_macro()[c("unemployment", "rate")]
cv_compare(list(short = cv_var(data, 1), long = cv_var(data, 2)))
\dontshow{\})}
}
