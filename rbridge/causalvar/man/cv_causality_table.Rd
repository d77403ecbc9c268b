% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_causality_table}
\alias{cv_causality_table}
\encoding{UTF-8}
\title{Test and measure feedback for every ordered pair, from one fit}
\description{Test and measure feedback for every ordered pair, from one fit (Geweke 1982, 1984).

\deqn{F_{j \to i} = \ln(\sigma_{i,\,\text{without } j}^2 / \sigma_i^2)}{F_(j -> i) = log(sigma_(i, without j)^2 / sigma_i^2)}

Each row is what \code{\link{cv_granger}} and \code{\link{cv_geweke}} give for that pair,
conditional on all the other variables. The p-values are not adjusted for their number.}
\usage{
cv_causality_table(model, cov = NULL, extra_lags = 0, ..., hac_lags = NULL)
}
\arguments{
\item{model}{The model. If it is not stable, the tests are given and Geweke's measures are missing. A
\verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{cov}{The covariance behind the tests, as in \code{\link{cv_granger}}. Choices: \verb{"classic"},
\verb{"hc0"}, \verb{"hc1"}, \verb{"hc2"}, \verb{"hc3"}, \verb{"newey-west"}, \verb{"dates"}.}
\item{extra_lags}{Untested extra lags, which make the tests valid with unit roots, as in \code{\link{cv_granger}}.}
\item{hac_lags}{The lags of \verb{newey-west}, as in \code{\link{cv_granger}}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{Its \verb{table} has \verb{cause effect}, the F test's \verb{statistic df df2 pvalue}, Geweke's
measure from two regressions, \verb{geweke}, and from the joint model, \verb{integrated}. Dated data
add \verb{business_cycle}, the mean feedback at periods of 1.5 to 8 years. Last is
\verb{small_sample_pvalue}, on the equation's own degrees of freedom, which also prints as a matrix
of effects by causes. \verb{plot} draws every spectrum.}
\references{Geweke (1982). Measurement of linear dependence and feedback between multiple time series. Journal
of the American Statistical Association 77, 304-313.

Geweke (1984). Measures of conditional linear dependence and feedback between time series. Journal
of the American Statistical Association 79, 907-915.

Granger (1969). Investigating causal relations by econometric models and cross-spectral methods.
Econometrica 37, 424-438.}
\seealso{\code{\link{cv_granger}}, \code{\link{cv_geweke}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_causality_table(model)
\dontshow{\})}
}
