% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_simulate}
\alias{cv_simulate}
\encoding{UTF-8}
\title{Draw a sample from a known process or a fitted model}
\description{Draw a sample from a known process or a fitted model (Krolzig 2003, equations 1 and 2).

\deqn{y_t = C d_t + A_1 y_{t-1} + \dots + A_p y_{t-p} + B e_t}{y_t = C d_t + A_1 y_(t-1) + ... + A_p y_(t-p) + B e_t}

A stable process starts in its stationary distribution, and any other from zeros. A fitted model
starts from its data's first p rows, and keeps its dates, deterministic terms, exogenous variables,
weights and break in variance. The sample has no gaps. A panel gives \verb{nobs} rows for each unit,
labelled by unit and date.}
\usage{
cv_simulate(model, nobs, shocks = "normal", seed = NULL, ...)
}
\arguments{
\item{model}{The truth. B is its \verb{impact}, or the Cholesky factor of \verb{sigma} if it has none. A
\verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{nobs}{The number of rows. A model with exogenous variables or weights has them for only its own
\verb{nobs} rows.}
\item{shocks}{Independent standard normal shocks; whole rows of the fitted model's own; or Student-t shocks of
variance 1, with this many degrees of freedom. Choices: \verb{"normal"}, \verb{"residual"}.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{One column for each variable. \verb{attr(x, "seed")} records the seed.}
\references{Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.}
\seealso{\code{\link{cv_var_process}}, \code{\link{cv_monte_carlo}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_simulate(model, 100, seed = 1)
\dontshow{\})}
}
