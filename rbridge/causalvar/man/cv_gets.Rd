% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_gets}
\alias{cv_gets}
\encoding{UTF-8}
\title{Reduce a model from general to specific}
\description{Reduce a model from general to specific (Krolzig 2003, sections 3 and 6.2).

In the manner of PcGets, each equation is diagnosed, rid of its weakest blocks, and then reduced
along every path that an insignificant regressor begins, while the diagnostics hold. The ends of the
paths are tested against their union, and those that survive are ranked by

\deqn{SC = T \ln(RSS / T) + k \ln T}{SC = T log(RSS / T) + k log T}

Equation by equation is efficient for a recursive SVAR (proposition 2), but for a reduced form only
if its errors are uncorrelated (proposition 1). \verb{system} allows for their correlation.}
\usage{
cv_gets(
  model,
  strategy = "conservative",
  keep = NULL,
  joint = FALSE,
  estimator = "ols",
  ...,
  system = FALSE
)
}
\arguments{
\item{model}{The general model. What it excludes stays excluded. An SVAR keeps its order, and a VECM its
cointegrating relations. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or
\verb{svecest} will do too.}
\item{strategy}{Tests at 1\% or at 5\%. A named list changes any of the levels \verb{t}, \verb{f}, \verb{presearch},
\verb{diagnostics}, \verb{guard} and \verb{subsample}; its entry \verb{strategy} names the strategy
that gives the others. Choices: \verb{"conservative"}, \verb{"liberal"}.}
\item{keep}{Labels of regressors that are never deleted, such as \verb{"rate.l1"}. By default the deterministic
terms; an empty list lets even the constant go.}
\item{joint}{Delete a regressor from all equations at once, by tests on the system. \code{\link{cv_johansen}} and
\code{\link{cv_vecm}} accept a VAR that was reduced in this way.}
\item{estimator}{How the coefficients left in a VAR or VECM are estimated. It does not change the search. In a
recursive SVAR the three coincide. Choices: \verb{"ols"}, \verb{"egls"}, \verb{"fiml"}.}
\item{system}{Search a whole VAR or VECM at once: delete the insignificant coefficient of smallest \verb{|t|},
estimate again by EGLS, and repeat (section 6.2, stage 3(i)(a)). The diagnostics guard each step.
The last fit is by EGLS too, unless \verb{estimator} is \verb{"fiml"}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{Of the type given. It adds \verb{signs}, the table of signs by lag; \verb{log}, what was deleted and
why; \verb{reliability}, from 0 to 1 and shaped like \verb{coef}; \verb{general}, the model given;
\verb{general_tests}, the p-values of its diagnostics; and \verb{reduction_test}, the
likelihood-ratio test against it. \code{\link{cv_irf}} repeats the search in each draw.}
\references{Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.}
\seealso{\code{\link{cv_restrict}}, \code{\link{cv_monte_carlo}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
levels <- cv_us_macro()[c("gdp", "consumption")]
data <- cv_transform(levels, diff = "all", start = "1985")
general <- cv_svar(cv_var(data, lags = 4), order = c("consumption", "gdp"))
reduced <- cv_gets(general, strategy = "liberal")
reduced
\dontshow{\})}
}
