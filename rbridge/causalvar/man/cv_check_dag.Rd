% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_check_dag}
\alias{cv_check_dag}
\encoding{UTF-8}
\title{Fit a DAG and test it}
\description{Fit a DAG and test it (Reale and Tunnicliffe Wilson 2001, section 2).

\deqn{D = n \sum_i \ln \hat\sigma_i^2 - n \ln|\hat V|}{D = n sum_i log hat(sigma)_i^2 - n log| hat(V)|}

AIC, HQ and SC subtract 2, 2 ln ln n and ln n for each coefficient that the DAG saves. For a model,
the p-value has Bartlett's correction for the regressors.}
\usage{
cv_check_dag(
  source,
  parents,
  refine = FALSE,
  lagged = FALSE,
  alpha = 0.05,
  nobs = NULL,
  ...
)
}
\arguments{
\item{source}{A fitted model, or a correlation or covariance matrix.}
\item{parents}{Each effect's causes, as in \verb{list(y = c("x"))}. For a model they may include lags, such as
\verb{"y.l1"}; the lags that are not named are then left out.}
\item{refine}{Improve the DAG as the paper does. One at a time, drop an arrow that is not significant, such as one
that was only moral; when none is left, add the arrow that the largest significant correlation of
two structural residuals calls for, if it is significant too.}
\item{lagged}{Treat the DAG as one of current and past values even if it names no lag.}
\item{alpha}{The level of the tests of arrows and of residual correlations.}
\item{nobs}{The number of observations behind a matrix.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{parents}, \verb{coef}, \verb{deviance}, \verb{df}, \verb{pvalue}, \verb{aic}, \verb{hq},
\verb{sc}, \verb{resid_corr}, \verb{resid_pvalues} and \verb{moral_edges}; if refined, also
\verb{steps}.}
\references{Reale and Tunnicliffe Wilson (2001). Identification of vector AR models with recursive structural
errors using conditional independence graphs. Statistical Methods and Applications 10, 49-65.}
\seealso{\code{\link{cv_dags}}, \code{\link{cv_independence_graph}}, \code{\link{cv_svar}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("gdp", "consumption", "investment")], lags = 2)
cv_check_dag(model, list(gdp = c("consumption", "investment")))
\dontshow{\})}
}
