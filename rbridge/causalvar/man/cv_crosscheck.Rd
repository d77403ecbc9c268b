% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_crosscheck}
\alias{cv_crosscheck}
\encoding{UTF-8}
\title{Fit a model again in R, and compare every quantity that R has for it}
\description{Fit a model again in R, and compare every quantity that R has for it.

Bands are compared draw for draw, on the same residual rows. R gets neutral names and scaled data,
since vars goes wrong on some names, units and means; its answers are converted back. For a
restricted or identified model, the unrestricted one behind it is checked too. Equations that vars
cannot fit are checked against lm or systemfit. Where R cannot fit a model, it computes the
likelihood and the responses at our estimates. What R lacks or gets wrong is listed as not compared,
and a search always is.}
\usage{
cv_crosscheck(model, ...)
}
\arguments{
\item{model}{A fitted model, or local projections. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var}
or \verb{svecest} will do too.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{verdict}: "passed", "failed", or "not checked" if nothing particular to this model was
compared. Also \verb{table} (\verb{quantity error tolerance status reason}), and \verb{ok}: whether
anything at all was compared, and nothing differs.}
\seealso{\link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_crosscheck(model)
\dontshow{\})}
}
