% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_chains}
\alias{cv_chains}
\encoding{UTF-8}
\title{Rank the causal chains of the residuals}
\description{Rank the causal chains of the residuals (Swanson and Granger 1997, section 3).

\deqn{D = n \sum_{i \to j} \ln(1 - \rho_{ij}^2) - n \ln|R|, \qquad SC = D - df \ln n}{D = n sum_(i -> j) log(1 - rho_ij^2) - n log|R|, SC = D - df log n}

Every chain and broken chain is listed for up to 7 variables. For 8 to 18, dynamic programming finds
exactly the best 200. A chain and its reverse are one row.

The paper picks a chain by eye from the partial correlations, and then tests each. Here
\verb{two_step} is the chain that passes most of those tests, with ties settled by SC.}
\usage{
cv_chains(source, alpha = 0.05, nobs = NULL, ...)
}
\arguments{
\item{source}{A fitted model, or a correlation or covariance matrix.}
\item{alpha}{The level of the test of each partial correlation.}
\item{nobs}{The number of observations behind a matrix.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{table}, best first: \verb{chain deviance df pvalue sc agrees}. A \verb{chain} is a list
of pieces, each a list of names; \verb{agrees} counts the partial correlations that agree with it.
\verb{best} and \verb{two_step} are as from \code{\link{cv_check_chain}}.}
\references{Swanson and Granger (1997). Impulse response functions based on a causal approach to residual
orthogonalization in vector autoregressions. Journal of the American Statistical Association 92,
357-367. Numbers of sections and equations are those of the revision of April 1996.}
\seealso{\code{\link{cv_check_chain}}, \code{\link{cv_partial_correlations}}, \code{\link{cv_discover}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("gdp", "consumption", "investment")], lags = 2)
cv_chains(model)
\dontshow{\})}
}
