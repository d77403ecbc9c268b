% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_stability}
\alias{cv_stability}
\encoding{UTF-8}
\title{Follow each equation through the sample}
\description{Follow each equation through the sample (Brown, Durbin and Evans 1975).

The OLS CUSUM (Ploberger and Krämer 1992) is

\deqn{\sum_{s \le t} u_s / (\hat\sigma \sqrt{T})}{sum_(s <= t) u_s / (hat(sigma) sqrt(T))}

The recursive CUSUM sums the scaled one-step prediction errors instead; both detect a drift in the
mean. The CUSUM of their squares detects a change of variance. \verb{plot()} draws the paths, and
\verb{plot(equation=...)} one equation's recursive estimates.}
\usage{
cv_stability(model, ...)
}
\arguments{
\item{model}{A fitted model. Each equation is fitted by OLS on its own regressors. A \verb{varest},
\verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{table}, the paths \verb{ols_cusum}, \verb{recursive_cusum} and \verb{cusum_squares},
\verb{recursive_resid}, and \verb{estimates} and \verb{estimates_stderr} at each of \verb{dates}.}
\references{Brown, Durbin and Evans (1975). Techniques for testing the constancy of regression relationships
over time. Journal of the Royal Statistical Society B 37, 149-163.

Ploberger and Krämer (1992). The CUSUM test with OLS residuals. Econometrica 60, 271-285.}
\seealso{\code{\link{cv_chow_test}}, \code{\link{cv_diagnose}}, \code{\link{cv_refit}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_stability(model)
\dontshow{\})}
}
