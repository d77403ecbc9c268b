% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_partial_correlations}
\alias{cv_partial_correlations}
\encoding{UTF-8}
\title{Test every first-order partial correlation of the residuals}
\description{Test every first-order partial correlation of the residuals (Swanson and Granger 1997, 3.1).

\deqn{\rho_{ab|g} = \frac{\rho_{ab} - \rho_{ag}\rho_{bg}} {\sqrt{(1 - \rho_{ag}^2)(1 - \rho_{bg}^2)}}}{rho_(ab|g) = (rho_ab - rho_ag rho_bg) / (sqrt((1 - rho_ag^2)(1 - rho_bg^2)))}

The test is the t-test of b in the regression of a on b and g. It has T - m - 2 degrees of freedom
for a model with m regressors, and n - 2 for a matrix, as in the paper.}
\usage{
cv_partial_correlations(source, cov = "classic", nobs = NULL, ...)
}
\arguments{
\item{source}{A fitted model, or a correlation or covariance matrix, of three variables or more.}
\item{cov}{The covariance of the regression; all but the first are robust to heteroskedasticity and need a
model. A robust t depends on which of the pair is regressed on the other: the smaller is reported,
with that variable as \verb{a}. Choices: \verb{"classic"}, \verb{"hc0"}, \verb{"hc1"}, \verb{"hc2"},
\verb{"hc3"}.}
\item{nobs}{The number of observations behind a matrix.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{table}: \verb{a b given rho t df pvalue}.}
\references{Swanson and Granger (1997). Impulse response functions based on a causal approach to residual
orthogonalization in vector autoregressions. Journal of the American Statistical Association 92,
357-367. Numbers of sections and equations are those of the revision of April 1996.}
\seealso{\code{\link{cv_chains}}, \code{\link{cv_tetrads}}, \code{\link{cv_independence_graph}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("gdp", "consumption", "investment")], lags = 2)
cv_partial_correlations(model, cov = "hc3")
\dontshow{\})}
}
