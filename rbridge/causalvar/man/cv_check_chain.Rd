% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_check_chain}
\alias{cv_check_chain}
\encoding{UTF-8}
\title{Test a causal chain in the residuals}
\description{Test a causal chain in the residuals (Swanson and Granger 1997, 2.4 and theorem 3.1).

\deqn{u_1 = v_1, \qquad u_i = \alpha_i u_{i-1} + v_i}{u_1 = v_1, u_i = alpha_i u_(i-1) + v_i}

The chain makes the partial correlation of two variables zero given one between them, and also
whenever they lie in different pieces. Where the given variable comes after both, the paper's
regression is not consistent; that correlation is not zero if the first and the last of the three
are uncorrelated given the middle one. The joint test, which the paper leaves open, is the
likelihood ratio of the chain against the saturated model.}
\usage{
cv_check_chain(source, chain, alpha = 0.05, cov = "classic", nobs = NULL, ...)
}
\arguments{
\item{source}{A fitted model, or a correlation or covariance matrix.}
\item{chain}{Every variable, from cause to effect. A broken chain is a list of pieces.}
\item{alpha}{The level of each test.}
\item{cov}{The covariance of each regression, in which the later variable of a pair is explained. The joint
test is always the classic one. Choices: \verb{"classic"}, \verb{"hc0"}, \verb{"hc1"}, \verb{"hc2"},
\verb{"hc3"}.}
\item{nobs}{The number of observations behind a matrix.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{joint}, a Test, and \verb{table}: the partial correlations with \verb{implied_zero},
\verb{testable} and \verb{agrees}.}
\references{Swanson and Granger (1997). Impulse response functions based on a causal approach to residual
orthogonalization in vector autoregressions. Journal of the American Statistical Association 92,
357-367. Numbers of sections and equations are those of the revision of April 1996.}
\seealso{\code{\link{cv_chains}}, \code{\link{cv_tetrads}}, \code{\link{cv_check_dag}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("gdp", "consumption", "investment")], lags = 2)
cv_check_chain(model, c("consumption", "gdp", "investment"))
\dontshow{\})}
}
