% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_independence_graph}
\alias{cv_independence_graph}
\encoding{UTF-8}
\title{Link the pairs correlated given all others}
\description{Link the pairs correlated given all others (Reale and Tunnicliffe Wilson 2001).

\deqn{\rho_{ij \mid rest} = -W_{ij} / \sqrt{W_{ii} W_{jj}}, \qquad W = V^{-1}}{rho_(ij | rest) = -W_ij / sqrt(W_ii W_jj), W = V^(-1)}

A link needs \eqn{|\rho| > t / \sqrt{t^2 + \nu}}{| rho| > t / sqrt(t^2 + nu)}, where \eqn{\nu}{nu}
is the degrees of freedom of one node's regression on all others. In the lagged graph only links
that touch time t are tested, and the critical value is the normal one.}
\usage{
cv_independence_graph(source, lagged = FALSE, alpha = 0.05, nobs = NULL, ...)
}
\arguments{
\item{source}{A fitted model, or a correlation or covariance matrix.}
\item{lagged}{Make a model's lags nodes too; the current values are then labelled as in \verb{"gdp.l0"}.
Deterministic, exogenous and error-correction terms are conditioned on.}
\item{alpha}{The level of each test.}
\item{nobs}{The number of observations behind a matrix.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{partial}, \verb{threshold} and \verb{edges}, and the methods \verb{plot},
\verb{to_networkx} and \verb{cv_to_dot}.}
\references{Reale and Tunnicliffe Wilson (2001). Identification of vector AR models with recursive structural
errors using conditional independence graphs. Statistical Methods and Applications 10, 49-65.}
\seealso{\code{\link{cv_dags}}, \code{\link{cv_check_dag}}, \code{\link{cv_partial_correlations}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_independence_graph(model)
\dontshow{\})}
}
