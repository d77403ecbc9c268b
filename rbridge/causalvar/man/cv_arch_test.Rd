% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_arch_test}
\alias{cv_arch_test}
\encoding{UTF-8}
\title{Test whether the errors' variances depend on past errors}
\description{Test whether the errors' variances depend on past errors (Lütkepohl 2005).

The n = K (K + 1) / 2 distinct products of the demeaned residuals are regressed on a constant and q
lags of them all. With the residual cross-products \eqn{E_1}{E_1}, and \eqn{E_0}{E_0} without the
lags,

\deqn{(T - q) (n - \mathrm{tr}(E_0^{-1} E_1))}{(T - q) (n - tr(E_0^(-1) E_1))}

is chi-square on \eqn{q n^2}{q n^2} degrees of freedom.}
\usage{
cv_arch_test(model, lags = 5, ...)
}
\arguments{
\item{model}{A fitted model. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will
do too.}
\item{lags}{The order q.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{Its \verb{parts} are Engle's test of each variable's residuals, with the same \verb{lags}.}
\references{Engle (1982). Autoregressive conditional heteroscedasticity with estimates of the variance of United
Kingdom inflation. Econometrica 50, 987-1007.

Lütkepohl (2005). New Introduction to Multiple Time Series Analysis. Springer.}
\seealso{\code{\link{cv_diagnose}}, \code{\link{cv_serial_test}}, \code{\link{cv_normality_test}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_arch_test(model, lags = 2)
\dontshow{\})}
}
