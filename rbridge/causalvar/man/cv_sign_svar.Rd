% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_sign_svar}
\alias{cv_sign_svar}
\encoding{UTF-8}
\title{Identify shocks, up to a set, by signs, zeros, bounds and narratives}
\description{Identify shocks, up to a set, by signs, zeros, bounds and narratives.

\deqn{\Psi_h = C_h L Q, \qquad e_t = Q' L^{-1} u_t, \qquad Q'Q = I}{Psi_h = C_h L Q, e_t = Q' L^(-1) u_t, Q'Q = I}

C are the moving-average matrices and L is the Cholesky factor of \verb{sigma}. Each draw of the
reduced form gets the same number of uniform rotations Q, and all that meet the restrictions are
kept (Uhlig 2005). Zeros carry the importance weights of Arias, Rubio-Ramírez and Waggoner (2018),
and narratives those of Antolín-Díaz and Rubio-Ramírez (2018).}
\usage{
cv_sign_svar(
  model,
  signs,
  through = 0,
  narrative = NULL,
  draws = 1000,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...,
  bounds = NULL,
  equation = NULL
)
}
\arguments{
\item{model}{The reduced form. Its draws come from the flat posterior, or from that of a \code{\link{cv_bvar}}. A
model with restrictions of its own is bootstrapped, which keeps them. A \verb{varest},
\verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{signs}{For each shock, in any order, the variables that it raises (1), lowers (-1) or does not move on
impact (0). Or a table with the columns \verb{shock response horizon sign}, and optionally
\verb{cumulative} to restrict the sum up to that horizon. A horizon of infinity is the long run: the
sum over all horizons. A shock that only \verb{equation} or \verb{bounds} restricts has an empty
named list.}
\item{through}{The signs of a named list hold at horizons 0 to this one.}
\item{narrative}{Such as \verb{list(list(shock = "policy", date = "1979-10", sign = 1, drives = "rate"))}. Each has a
\verb{shock} and a \verb{date}, and \verb{sign} or \verb{drives} or both. The shock drives a
variable if it adds more to its unexpected change than any other shock or, with \verb{overwhelming =
TRUE}, than all others together. With \verb{until}, the sign holds at every date to that one, and
the change is over all of them.}
\item{draws}{How many accepted draws to make.}
\item{seed, workers, progress}{As in \code{\link{cv_irf}}.}
\item{bounds}{A table with the columns \verb{shock response horizon lower upper}, NA where a side is open, that
bounds responses to one standard deviation. Where the column \verb{per} names a variable, the bounds
are on the ratio to its response at the same horizon, such as an elasticity; that response must have
a sign. \verb{cumulative} is as in \verb{signs}.}
\item{equation}{Signs and zeros of the current values in a shock's own equation, all on one side (Arias, Caldara and
Rubio-Ramírez 2019). \verb{list(policy = list(rate = 1, gdp = -1, reserves = 0))} is a rule by which
the rate rises with gdp, and does not react to reserves.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{An SVAR with \verb{acceptance} and \verb{effective_draws}. Its \verb{impact} is the accepted
rotation of the estimate whose responses are nearest the medians. \code{\link{cv_irf}} and
\code{\link{cv_fevd}} count accepted \verb{draws} and give weighted medians, or that one model with
\verb{draws = 0}. For one shock, \verb{interval = "robust"} adds the identified set, and makes its
robust region the band. With \verb{equation}, \verb{equations} has the medians of those shocks'
coefficients, variables by shocks, with 1 on the anchor. Two shocks that the restrictions cannot
tell apart get a warning.}
\references{Antolín-Díaz and Rubio-Ramírez (2018). Narrative sign restrictions for SVARs. American Economic
Review 108, 2802-2829.

Arias, Caldara and Rubio-Ramírez (2019). The systematic component of monetary policy in SVARs: an
agnostic identification procedure. Journal of Monetary Economics 101, 1-13.

Arias, Rubio-Ramírez and Waggoner (2018). Inference based on structural vector autoregressions
identified with sign and zero restrictions: theory and applications. Econometrica 86, 685-720.

Kilian and Murphy (2012). Why agnostic sign restrictions are not enough: understanding the dynamics
of oil market VAR models. Journal of the European Economic Association 10, 1166-1188.

Uhlig (2005). What are the effects of monetary policy on output? Results from an agnostic
identification procedure. Journal of Monetary Economics 52, 381-419.}
\seealso{\code{\link{cv_irf}}, \code{\link{cv_counterfactual}}, \code{\link{cv_max_share}}, \code{\link{cv_any_order}}, \code{\link{cv_name_shocks}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
signs <- list(demand = list(unemployment = -1, rate = 1))
cv_sign_svar(model, signs, through = 2, seed = 1)
\dontshow{\})}
}
