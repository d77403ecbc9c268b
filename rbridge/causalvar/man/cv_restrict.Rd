% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_restrict}
\alias{cv_restrict}
\encoding{UTF-8}
\title{Set coefficients to zero, by t-ratio or by a mask}
\description{Set coefficients to zero, by t-ratio or by a mask (Lütkepohl 2005).

With the free coefficients \eqn{\gamma}{gamma} and \eqn{\mathrm{vec}(B) = R\gamma}{vec(B) = R
gamma},

\deqn{\hat\gamma = [R'(\Sigma^{-1} \otimes X'X) R]^{-1} R' \mathrm{vec}(X'Y\Sigma^{-1})}{hat(gamma) = [R'(Sigma^(-1) (x) X'X) R]^(-1) R' vec(X'Y Sigma^(-1))}

\verb{ols} takes the identity for \eqn{\Sigma}{Sigma}, \verb{egls} the covariance of the OLS
residuals, and \verb{fiml} iterates to the maximum of the likelihood. What the model already
excludes stays excluded.}
\usage{
cv_restrict(model, threshold = NULL, mask = NULL, estimator = "ols", ...)
}
\arguments{
\item{model}{A VECM keeps its cointegrating relations. An SVAR is restricted in its structural equations,
same-period effects among them. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or
\verb{svecest} will do too.}
\item{threshold}{In each equation the regressor of smallest OLS t-ratio is dropped and the rest are fitted again,
until every ratio is at least this large. Deterministic terms can go too. It is 2 if there is no
\verb{mask}.}
\item{mask}{Shaped like \verb{model$coef}: 1 or TRUE keeps a coefficient, 0 or FALSE excludes it. A data frame
is matched by its labels.}
\item{estimator}{How the coefficients that remain are estimated. In a recursive SVAR the three coincide. Choices:
\verb{"ols"}, \verb{"egls"}, \verb{"fiml"}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{Of the type given. \verb{overid} is the likelihood-ratio test of all its zeros (given beta).}
\references{Lütkepohl (2005). New Introduction to Multiple Time Series Analysis. Springer.}
\seealso{\code{\link{cv_gets}}, \code{\link{cv_compare}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 4)
subset <- cv_restrict(model, threshold = 2, estimator = "fiml")
subset
\dontshow{\})}
}
