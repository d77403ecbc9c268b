% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_crosscheck}
\alias{cv_crosscheck}
\encoding{UTF-8}
\title{Compute a model or a result again in R, and compare every quantity that R has for it}
\description{Compute a model or a result again in R, and compare every quantity that R has for it.

A result is checked with its own options, and its model too. Bands are compared draw for draw, on
the same residual rows. R gets neutral names and scaled data, since vars goes wrong on some names,
units and means; its answers are converted back. What no R package fits is checked by a few lines of
base R. What R lacks or gets wrong is listed as not compared, and a search or a chain always is.}
\usage{
cv_crosscheck(model, ..., made_from = NULL)
}
\arguments{
\item{model}{A fitted model; local projections; or responses, variance shares, a Granger test, Geweke's measures,
a forecast, a rank test, connectedness or a counterfactual. Of many Cases, the first, the middle and
the last are checked. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or
\verb{svecest} will do too.}
\item{made_from}{The model behind a result that was stored without it, as by an early release.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{verdict}: "passed" if every step of the recipe and the result itself were compared and
nothing differs, "failed" if anything does, and otherwise "not checked". Also \verb{table}
(\verb{quantity error tolerance status reason}), and \verb{ok}, which says only that something was
compared and nothing differs.}
\seealso{\link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_crosscheck(model)
\dontshow{\})}
}
