% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_name_shocks}
\alias{cv_name_shocks}
\encoding{UTF-8}
\title{Give the shocks of an SVAR their own names, and say which way each points}
\description{Give the shocks of an SVAR their own names, and say which way each points.

\deqn{B_{\cdot j} \to s_j \, \mathrm{sign}(B_{a_j j}) \, B_{\cdot j}}{B_(* j) -> s_j sign(B_(a_j j)) B_(* j)}

Shock j is turned so that it moves its anchor, variable a, in the direction s on impact. Every draw
is turned by the same rule, and \code{\link{cv_irf}} measures \verb{size} on the anchor, in its
direction.}
\usage{
cv_name_shocks(model, names = NULL, anchors = NULL, ...)
}
\arguments{
\item{model}{A model with identified shocks. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or
\verb{svecest} will do too.}
\item{names}{New names by the present ones, or one name for each shock.}
\item{anchors}{For some shocks, by their new names, one variable and 1 (up) or -1 (down). Choose a variable that
the shock clearly moves. After \code{\link{cv_sign_svar}}, it must be one of the shock's signs on
impact.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{The same model, with new \verb{shock_names}.}
\seealso{\code{\link{cv_svar}}, \code{\link{cv_irf}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
data <- cv_transform(cv_us_macro()[c("gdp", "unemployment")], diff = c("gdp"))
model <- cv_svar(cv_var(data, lags = 4), long_run = TRUE)
names <- list(gdp = "supply", unemployment = "demand")
cv_name_shocks(model, names, anchors = list(demand = list(gdp = 1)))
\dontshow{\})}
}
