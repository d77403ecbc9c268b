% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_any_order}
\alias{cv_any_order}
\encoding{UTF-8}
\title{Identify the shocks by every Cholesky order that is allowed, and not by one}
\description{Identify the shocks by every Cholesky order that is allowed, and not by one.

\deqn{b_j(P) = \frac{\Sigma_{\cdot j} - \Sigma_{\cdot P} \Sigma_{PP}^{-1} \Sigma_{Pj}} {\sqrt{\Sigma_{jj} - \Sigma_{jP} \Sigma_{PP}^{-1} \Sigma_{Pj}}}}{b_j(P) = (Sigma_(* j) - Sigma_(* P) Sigma_PP^(-1) Sigma_Pj) / (sqrt(Sigma_jj - Sigma_jP Sigma_PP^(-1) Sigma_Pj))}

The shock to variable j depends only on the set P of those before it, so the extremes over all
orders are exact up to 12 variables, and with tiers far beyond. Past that, orders are sampled. The
truth is still assumed to be recursive in one of the orders.}
\usage{
cv_any_order(model, tiers = NULL, before = NULL, ...)
}
\arguments{
\item{model}{The model. An SVAR is identified anew from its reduced form. A \verb{varest}, \verb{svarest},
\verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{tiers}{Groups of variables, earliest first. A variable in no group may stand anywhere.}
\item{before}{\verb{(earlier, later)} pairs, such as the \verb{sure} arrows of \code{\link{cv_weigh}}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{Its \code{\link{cv_irf}} and \code{\link{cv_fevd}} add \verb{least} and \verb{most}, the extremes
over the orders. Their \verb{point} and its history are means over the orders, and the bands cover
the whole range. \verb{impact} and \verb{shocks} are those of one allowed order, which the notes
give.}
\references{Sims (1980). Macroeconomics and reality. Econometrica 48, 1-48.}
\seealso{\code{\link{cv_weigh}}, \code{\link{cv_svar}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("prices", "unemployment", "rate")], lags = 4)
orders <- cv_any_order(model, before = list(c("prices", "rate")))
cv_irf(orders, 8, draws = 200, seed = 1)
\dontshow{\})}
}
