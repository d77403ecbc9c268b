% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_vecm}
\alias{cv_vecm}
\encoding{UTF-8}
\title{Fit a vector error-correction model by maximum likelihood}
\description{Fit a vector error-correction model by maximum likelihood (Krolzig 2003, equation 28).

\deqn{\Delta y_t = \alpha \beta' y_{t-1} + \sum_{i<p} \Gamma_i \Delta y_{t-i} + C d_t + u_t}{Delta y_t = alpha beta' y_(t-1) + sum_(i<p) Gamma_i Delta y_(t-i) + C d_t + u_t}

Rank 0 is a VAR in differences, and full rank one in levels. \verb{coef} holds the equations above,
with the relations as \verb{ect1}, \verb{ect2} and lagged differences as \verb{gdp.dl1}. Responses
and forecasts are those of the levels, and \verb{sigma} divides by T. Each bootstrap draw estimates
beta again, at the same rank and under the same restrictions.}
\usage{
cv_vecm(
  data,
  lags = NULL,
  rank = NULL,
  trend = "const",
  season = NULL,
  exog = NULL,
  alpha = NULL,
  beta = NULL,
  alpha_span = NULL,
  beta_span = NULL,
  ...,
  exclude = NULL,
  by = NULL,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL
)
}
\arguments{
\item{data}{The levels. A fitted VAR brings its own lags, seasons, exogenous variables and weights. After
\verb{cv_gets(joint = TRUE)}, a variable's differences end one lag before its last level. A data
frame (perhaps with a date column), matrix, \verb{ts}, \verb{zoo} or \verb{xts}, or a file.}
\item{lags}{The lags in levels, 1 or more, or the criterion that chooses them. By default AIC. Choices:
\verb{"aic"}, \verb{"hq"}, \verb{"sc"}, \verb{"fpe"}.}
\item{rank}{The number of relations. By default the columns of \verb{alpha} or \verb{beta}, or else the choice
of the trace test at 5\%.}
\item{trend}{The deterministic case, as in \code{\link{cv_johansen}}. A restricted term is beta's last row.
Choices: \verb{"const"}, \verb{"none"}, \verb{"restricted_const"}, \verb{"restricted_trend"},
\verb{"both"}.}
\item{season}{The number of seasons, for centred dummies.}
\item{exog}{Variables that enter every equation, unlagged and outside the relations.}
\item{alpha}{Fixed cells of alpha, variables by relations, with NA for a free one. A row of zeros makes its
variable weakly exogenous.}
\item{beta}{Fixed cells of beta, with NA for a free one. Without any NA, the relations are given.}
\item{alpha_span}{The A of alpha = A psi: every column of alpha is a combination of its columns.}
\item{beta_span}{The H of beta = H phi: every relation is a combination of its columns.}
\item{exclude}{Dates that count as unobserved, as in \code{\link{cv_var}}. Choices: \verb{"missing"}.}
\item{by}{The column that names the unit in a long table, as in \code{\link{cv_var}}. Units share the
relations.}
\item{draws}{If not 0, the trace test that chooses the rank takes its p-values from so many bootstrap samples, as
in \code{\link{cv_johansen}}. The model's notes record the seed.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{A model with \verb{alpha}, \verb{beta}, \verb{alpha_stderr}, \verb{beta_stderr} and \verb{rank}. The
top block of \verb{beta} is the identity, unless it is restricted. \verb{overid} is the
likelihood-ratio test of the restrictions, against the same rank without them. A warning says when
the variables of that top block may not be in the relations.}
\references{Johansen (1995). Likelihood-Based Inference in Cointegrated Vector Autoregressive Models. Oxford
University Press.

Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.}
\seealso{\code{\link{cv_johansen}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
data <- cv_us_macro()[c("gdp", "investment")]
cv_vecm(data, lags = 2, rank = 1)
cv_vecm(data, lags = 2, beta = c(1, -1))
\dontshow{\})}
}
