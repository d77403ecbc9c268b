% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_instantaneous}
\alias{cv_instantaneous}
\encoding{UTF-8}
\title{Test that the errors of two groups are uncorrelated}
\description{Test that the errors of two groups are uncorrelated (Lütkepohl 2005).

\deqn{T \sum_i \rho_i^2 / (1 + \rho_i^2) \sim \chi^2(K_1 K_2)}{T sum_i rho_i^2 / (1 + rho_i^2) ~ chi^2(K_1 K_2)}

The \eqn{\rho_i}{rho_i} are the canonical correlations of the two groups' reduced-form residuals.
The test is symmetric, and says nothing of direction: \code{\link{cv_discover}} looks for that.}
\usage{
cv_instantaneous(model, cause, effect = NULL, ...)
}
\arguments{
\item{model}{The model whose residuals are tested. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var}
or \verb{svecest} will do too.}
\item{cause}{One group.}
\item{effect}{The other. By default all the other variables.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{statistic}, \verb{df} and \verb{pvalue}.}
\references{Lütkepohl (2005). New Introduction to Multiple Time Series Analysis. Springer.}
\seealso{\code{\link{cv_granger}}, \code{\link{cv_geweke}}, \code{\link{cv_weigh}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_instantaneous(model, "rate")
\dontshow{\})}
}
