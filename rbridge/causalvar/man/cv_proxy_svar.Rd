% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_proxy_svar}
\alias{cv_proxy_svar}
\encoding{UTF-8}
\title{Identify a shock by a series that is correlated with it, and with no other shock}
\description{Identify a shock by a series that is correlated with it, and with no other shock.

\deqn{b = \frac{\operatorname{cov}(u_t, z_t)}{\operatorname{cov}(u_{1t}, z_t)}, \qquad B_{\cdot 1} = b \,/ \sqrt{b' \Sigma^{-1} b}}{b = (cov(u_t, z_t)) / (cov(u_1t, z_t)), B_(* 1) = b / sqrt(b' Sigma^(-1) b)}

Here u are the model's residuals, the first being the target's, and z is the instrument. The
covariances use the rows in which z has a value, and the covariance of u is that of the whole
sample. No order of the variables is assumed.

\code{\link{cv_irf}} of the result resamples blocks of residuals and instrument together. Those
bands assume a strong instrument; \verb{interval = "anderson-rubin"} does not. A
\code{\link{cv_bvar}} keeps its posterior draws.}
\usage{
cv_proxy_svar(model, instrument, target, ..., no_event = "missing")
}
\arguments{
\item{model}{The model, fitted on its whole sample. An SVAR's own shocks are set aside. A \verb{varest},
\verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{instrument}{One column for each shock, matched to the model's rows by date. It may be shorter than the sample
and have holes. Zero means that there was no event; it is not a missing value. Events dated by the
day or the hour are added up over each of the model's periods. For a panel, give it the column that
names the unit, unless it is common to all.}
\item{target}{For each instrument, the variable whose shock it measures. Several shocks are told apart as in
Mertens and Ravn (2013), so their order matters: a later one moves an earlier target only through
the variables that are not targets.}
\item{no_event}{What a dated instrument is in a period for which it has no value, between its first and its last.
Choices: \verb{"missing"}, \verb{"zero"}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With one shock for each target, named after it and raising it on impact. \verb{strength} has a row
for each instrument. \verb{f} is from the regression of the target's residual on it, and
\verb{robust_f} is the same with HC1. \verb{full_f} also controls for the model's regressors.
\verb{wald} tests that the covariance is zero (Montiel Olea, Stock and Watson 2021). An instrument
counts as weak if either robust F is under 10, or \verb{wald} under 6.63.}
\references{Mertens and Ravn (2013). The dynamic effects of personal and corporate income tax changes in the
United States. American Economic Review 103, 1212-1247.

Montiel Olea, Stock and Watson (2021). Inference in structural vector autoregressions identified
with an external instrument. Journal of Econometrics 225, 74-87.}
\seealso{\code{\link{cv_local_projections}}, \code{\link{cv_irf}}, \code{\link{cv_name_shocks}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
data <- cv_us_macro()
model <- cv_var(data[c("unemployment", "rate")], lags = 2)
stand_in <- cv_transform(data[c("money")], diff = "all")
cv_proxy_svar(model, stand_in, "rate")
\dontshow{\})}
}
