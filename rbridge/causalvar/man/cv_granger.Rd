% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_granger}
\alias{cv_granger}
\encoding{UTF-8}
\title{Test whether the past of some variables helps to predict others}
\description{Test whether the past of some variables helps to predict others (Lütkepohl 2005).

\deqn{F = b' V^{-1} b / q \sim F(q, K (T - m))}{F = b' V^(-1) b / q ~ F(q, K (T - m))}

b holds the q coefficients of the causes' lags in the effects' equations, and V is their covariance.
A restricted or reduced model is tested on what is left in it. In a VECM the test covers both the
lagged differences and the cointegrating relations, and holds its level whether or not the causes
enter those relations.

Those degrees of freedom are the whole system's, as in \verb{vars}, and reject too often in a short
sample. \verb{small_sample} has the effects' own: the F test of one equation, or Rao's for several.
A warning says when the two disagree at 5\%.}
\usage{
cv_granger(
  model,
  cause,
  effect = NULL,
  cov = NULL,
  extra_lags = 0,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...,
  hac_lags = NULL,
  leads = 0
)
}
\arguments{
\item{model}{The model whose reduced form is tested. A \verb{varest}, \verb{svarest}, \verb{ca.jo},
\verb{vec2var} or \verb{svecest} will do too.}
\item{cause}{The variables whose past is left out under the null.}
\item{effect}{The variables to be predicted. By default all the others.}
\item{cov}{The estimate of V. The \verb{hc} kinds allow for changing variances, and \verb{hc3} is the safest.
\verb{newey-west} also allows for autocorrelation. \verb{dates} adds up a panel's scores by date.
The default is \verb{classic}, or \verb{dates} if a panel's units share shocks. With time effects
and short units, the default also tests the jackknife's lags. Choices: \verb{"classic"},
\verb{"hc0"}, \verb{"hc1"}, \verb{"hc2"}, \verb{"hc3"}, \verb{"newey-west"}, \verb{"dates"}.}
\item{extra_lags}{Fit this many more lags in levels and leave them out of the test, after Toda and Yamamoto (1995).
One makes the test valid for series with unit roots, cointegrated or not.}
\item{draws}{If not 0, the p-value comes from so many wild bootstrap draws, which also allow for changing
variances.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{hac_lags}{The lags of \verb{newey-west}. By default 4 (T / 100)^(2/9), rounded down.}
\item{leads}{If not 0, the two-sided form (Geweke 1982, Theorem 1): test so many future values of the effects in
the causes' equations, given all lags and the others' current values. With further variables in the
model, a second lead also shows what passes through them.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With the F \verb{statistic}, its two \verb{df} and \verb{pvalue}, and the Test \verb{small_sample}.}
\references{Geweke (1982). Measurement of linear dependence and feedback between multiple time series. Journal
of the American Statistical Association 77, 304-313.

Granger (1969). Investigating causal relations by econometric models and cross-spectral methods.
Econometrica 37, 424-438.

Lütkepohl (2005). New Introduction to Multiple Time Series Analysis. Springer.

Toda and Yamamoto (1995). Statistical inference in vector autoregressions with possibly integrated
processes. Journal of Econometrics 66, 225-250.}
\seealso{\code{\link{cv_causality_table}}, \code{\link{cv_geweke}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_granger(model, cause = "rate", cov = "hc3")
cv_granger(model, cause = "rate")
\dontshow{\})}
}
