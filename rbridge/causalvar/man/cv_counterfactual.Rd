% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_counterfactual}
\alias{cv_counterfactual}
\encoding{UTF-8}
\title{Trace a shock while policy shocks hold a variable, or a rule, at zero}
\description{Trace a shock while policy shocks hold a variable, or a rule, at zero.

\deqn{b + \Theta v, \qquad v = -(R \Theta)^+ R b}{b + Theta v, v = -(R Theta)^+ R b}

b stacks the baseline responses over horizons, the columns of \eqn{\Theta}{Theta} those to the
policy shocks, and R is the rule. Each draw of the model is solved anew. A new surprise in every
period holds the rule exactly (Sims and Zha 2006), but supposes that nobody learns of the new
policy: the Lucas critique. Several policy shocks at date 0 alone respect expectations, and hold it
as nearly as least squares can (McKay and Wolf 2023).}
\usage{
cv_counterfactual(
  model,
  shock,
  hold,
  using,
  through = NULL,
  surprises = TRUE,
  horizon = 20,
  size = NULL,
  cumulative = FALSE,
  draws = 1000,
  level = 0.95,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
)
}
\arguments{
\item{model}{A model that identifies \verb{shock} and \verb{using}. Without identified shocks, the Cholesky
factor in column order is used. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or
\verb{svecest} will do too.}
\item{shock}{The shock to trace.}
\item{hold}{A variable whose response is held at zero, or a rule whose sum is, such as \verb{setNames(list(1,
-0.5, -0.75), c("rate", "rate.l1", "inflation"))}. Where several cannot all hold, their units weight
them.}
\item{using}{The policy shocks. If they could hold the rule in many ways, the smallest shocks are taken.}
\item{through}{The last horizon at which the rule is held; by default \verb{horizon}.}
\item{surprises}{Whether the policy shocks come at every horizon up to \verb{through}, or at date 0 only.}
\item{horizon, cumulative, draws, level, seed, workers, progress}{As in \code{\link{cv_irf}}. The rule is on the responses before they are cumulated.}
\item{size}{Make the shock move its anchor by this much on impact in the baseline. By default it is one standard
deviation.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{Responses, with \verb{baseline} and \verb{difference}, which are Responses too. \verb{needed} has
the policy shocks by horizon, in standard deviations, and \verb{missed} the share of the rule that
they leave unmet. \verb{modesty} is their largest effect, in standard deviations of what such shocks
usually do (Leeper and Zha 2003); over 2, repeated surprises get a warning. \verb{plot} takes
\verb{response} and \verb{labels}.}
\references{Leeper and Zha (2003). Modest policy interventions. Journal of Monetary Economics 50, 1673-1700.

McKay and Wolf (2023). What can time-series regressions tell us about policy counterfactuals?
Econometrica 91, 1695-1725.

Sims and Zha (2006). Does monetary policy generate recessions? Macroeconomic Dynamics 10, 231-272.}
\seealso{\code{\link{cv_irf}}, \code{\link{cv_forecast}}, \code{\link{cv_sign_svar}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
held <- cv_counterfactual(model, "unemployment", hold = "rate", using = "rate",
  through = 3, draws = 200, seed = 1)
held
\dontshow{\})}
}
