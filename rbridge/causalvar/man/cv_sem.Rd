% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_sem}
\alias{cv_sem}
\encoding{UTF-8}
\title{Fit simultaneous equations by instrumental variables}
\description{Fit simultaneous equations by instrumental variables (Krolzig 2003, equation 32).

\deqn{B y_t = \delta + \sum_{i=1}^p \Gamma_i y_{t-i} + R x_t + \eta_t}{B y_t = delta + sum_(i=1)^p Gamma_i y_(t-i) + R x_t + eta_t}

The instruments are the deterministic terms, the lags and all exogenous variables. Each equation
must meet the order and rank conditions. Standard errors are those of R's \verb{systemfit}.
Responses and forecasts come from the reduced form that the equations imply.}
\usage{
cv_sem(
  data,
  equations,
  lags = 0,
  estimator = "2sls",
  trend = "const",
  season = NULL,
  endogenous = NULL,
  instruments = NULL,
  ...
)
}
\arguments{
\item{data}{The endogenous and the exogenous variables. Other columns of numbers are ignored. A data frame
(perhaps with a date column), matrix, \verb{ts}, \verb{zoo} or \verb{xts}, or a file.}
\item{equations}{Each endogenous variable's regressors, as in \verb{list(q = c("p.l0", "income"))}: \verb{p.l0} is
the current value of another, \verb{p.l1} a lag, and any other column is exogenous. Write supply and
demand with the quantity on the left of one and the price on the left of the other. An equation that
holds exactly is an identity, and is not estimated.}
\item{lags}{This many lags of every endogenous variable enter every equation.}
\item{estimator}{Two-stage least squares, or three-stage, which also uses the errors' correlation. Choices:
\verb{"2sls"}, \verb{"3sls"}.}
\item{trend}{The deterministic terms of every equation. Choices: \verb{"const"}, \verb{"none"}, \verb{"trend"},
\verb{"both"}.}
\item{season}{The number of seasons, for centred dummies in every equation.}
\item{endogenous}{Regressors that are endogenous but have no equation. With these, or with identities among the
regressors, the system is incomplete: only \code{\link{cv_gets}} and \code{\link{cv_enrich}} accept
it, and its \verb{loglik} is NA.}
\item{instruments}{More instruments, which are in no equation.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{A model whose \verb{coef} holds the structural equations. It adds \verb{first_stage}, the strength
of the instruments, \verb{instruments} and \verb{endogenous}. \verb{overid} is the likelihood-ratio
test against the unrestricted reduced form, with Sargan's tests as its parts; in an incomplete
system it is Hansen and Sargan's test.}
\references{Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.

Sargan (1958). The estimation of economic relationships using instrumental variables. Econometrica
26, 393-415.

Zellner and Theil (1962). Three-stage least squares: simultaneous estimation of simultaneous
equations. Econometrica 30, 54-78.}
\seealso{\code{\link{cv_enrich}}, \code{\link{cv_gets}}, \code{\link{cv_svar}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
data <- cv_us_macro()
equations <- list(consumption = c("gdp.l0"), gdp = c("investment"))
cv_sem(data, equations, lags = 2)
\dontshow{\})}
}
