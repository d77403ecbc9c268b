% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_enrich}
\alias{cv_enrich}
\encoding{UTF-8}
\title{Add to a SEM the omitted variables that belong in it}
\description{Add to a SEM the omitted variables that belong in it (Krolzig 2003, equation 33).

\deqn{B y_t = \Gamma z_t + C w_t + \eta_t}{B y_t = Gamma z_t + C w_t + eta_t}

The candidates w enter every equation. First C = 0 is tested as a whole, which controls the size of
the search. Only if that is rejected is C reduced from general to specific. The model's own
regressors all stay, and so does its identification.}
\usage{
cv_enrich(model, candidates, strategy = "conservative", ...)
}
\arguments{
\item{model}{A system from \code{\link{cv_sem}}. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or
\verb{svecest} will do too.}
\item{candidates}{Exogenous variables that the model lacks; lag them yourself to try dynamics. They are matched by
date if both tables have dates.}
\item{strategy}{Tests at 1\% or at 5\%, as in \code{\link{cv_gets}}. Choices: \verb{"conservative"},
\verb{"liberal"}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{In its \verb{coef}, a candidate is exactly 0 where it does not belong. It adds \verb{added}, the
candidates that entered each equation; \verb{joint}, the first test; \verb{general}, the model with
every candidate; and \verb{log}, \verb{signs} and \verb{reliability}, as in \code{\link{cv_gets}}.
\code{\link{cv_irf}} repeats the search in each draw.}
\references{Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.}
\seealso{\code{\link{cv_sem}}, \code{\link{cv_gets}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
data <- cv_us_macro()
model <- cv_sem(data, list(consumption = c("gdp.l0"), gdp = c("investment")), lags = 2)
cv_enrich(model, data[c("unemployment", "rate")])
\dontshow{\})}
}
