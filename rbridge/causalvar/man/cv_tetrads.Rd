% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_tetrads}
\alias{cv_tetrads}
\encoding{UTF-8}
\title{Test every tetrad difference of the residuals}
\description{Test every tetrad difference of the residuals (Swanson and Granger 1997, 2.10).

\deqn{\tau = \rho_{ab}\rho_{cd} - \rho_{ac}\rho_{bd}}{tau = rho_ab rho_cd - rho_ac rho_bd}

A chain makes one difference in three vanish; one unseen common cause makes all three vanish, and no
partial correlation. The standard error is Wishart's, for normal residuals.}
\usage{
cv_tetrads(source, chain = NULL, nobs = NULL, ...)
}
\arguments{
\item{source}{A fitted model, or a correlation or covariance matrix, of four variables or more.}
\item{chain}{A chain, as in \code{\link{cv_check_chain}}, whose zeros are to be marked.}
\item{nobs}{The number of observations behind a matrix.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{table}: \verb{a b c d difference stderr z pvalue}, and \verb{implied_zero} for a chain.}
\references{Swanson and Granger (1997). Impulse response functions based on a causal approach to residual
orthogonalization in vector autoregressions. Journal of the American Statistical Association 92,
357-367. Numbers of sections and equations are those of the revision of April 1996.}
\seealso{\code{\link{cv_chains}}, \code{\link{cv_partial_correlations}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
data <- cv_us_macro()[c("gdp", "consumption", "investment", "money")]
cv_tetrads(cv_var(data, lags = 2))
\dontshow{\})}
}
