% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_chow_test}
\alias{cv_chow_test}
\encoding{UTF-8}
\title{Test whether the coefficients change at a known date}
\description{Test whether the coefficients change at a known date (Chow 1960).

Every equation is fitted to both regimes apart. With the residual cross-products \eqn{S}{S} of the
whole sample and \eqn{S_1, S_2}{S_1, S_2} of the regimes, the test is Rao's F form of

\deqn{\Lambda = \det(S_1 + S_2) / \det S}{Lambda = det(S_1 + S_2) / det S}

If a regime has fewer rows than regressors, this is Chow's predictive test. Both assume that the
errors' covariance does not change. For a date that the data suggested, use the search in
\code{\link{cv_diagnose}}: this p-value would be too small.}
\usage{
cv_chow_test(
  model,
  at,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
)
}
\arguments{
\item{model}{A fitted model. A VECM keeps its cointegrating relations. A \verb{varest}, \verb{svarest},
\verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{at}{The first row of the new regime, such as \verb{"1984Q1"}.}
\item{draws}{If not 0, the p-values come from this many draws of a wild bootstrap, which also holds near a unit
root and if the covariance changes. It needs a model without restrictions.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{Its \verb{parts} are \verb{covariance}, Box's test that the errors' covariance is the same in both
regimes (if each has the rows for it), and the F test of each equation.}
\references{Chow (1960). Tests of equality between sets of coefficients in two linear regressions. Econometrica
28, 591-605.}
\seealso{\code{\link{cv_stability}}, \code{\link{cv_refit}}, \code{\link{cv_diagnose}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_chow_test(model, "1984Q1")
\dontshow{\})}
}
