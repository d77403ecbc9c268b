% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_johansen}
\alias{cv_johansen}
\encoding{UTF-8}
\title{Test the cointegration rank}
\description{Test the cointegration rank (Johansen 1995; Krolzig 2003, equation 26).

\deqn{\mathrm{trace}(r) = -T \sum_{i > r} \log(1 - \lambda_i)}{trace(r) = -T sum_(i > r) log(1 - lambda_i)}

The eigenvalues are the squared canonical correlations of the differences and the lagged levels,
given the lagged differences and the free terms. P-values are asymptotic: a gamma distribution with
the simulated first three moments of each limit.}
\usage{
cv_johansen(
  data,
  lags = NULL,
  trend = "const",
  season = NULL,
  exog = NULL,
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
\item{data}{The levels. A fitted VAR, or one reduced by \verb{cv_gets(joint = TRUE)}, brings its own lags,
seasons, exogenous variables and weights. A data frame (perhaps with a date column), matrix,
\verb{ts}, \verb{zoo} or \verb{xts}, or a file.}
\item{lags}{The lags in levels, 1 or more, or the criterion that chooses them. By default AIC. Choices:
\verb{"aic"}, \verb{"hq"}, \verb{"sc"}, \verb{"fpe"}.}
\item{trend}{The deterministic case; a restricted term enters only the relations. \verb{urca}'s \verb{ecdet =
"none"} is \verb{"const"} here, and its \verb{"const"} is \verb{"restricted_const"}. With a fitted
VAR, the default stands for that VAR's own terms. Choices: \verb{"const"}, \verb{"none"},
\verb{"restricted_const"}, \verb{"restricted_trend"}, \verb{"both"}.}
\item{season}{The number of seasons, for centred dummies.}
\item{exog}{Variables that enter every equation, unlagged and outside the relations.}
\item{exclude}{Dates that count as unobserved, as in \code{\link{cv_var}}. Choices: \verb{"missing"}.}
\item{by}{The column that names the unit in a long table, as in \code{\link{cv_var}}. Units share the
relations.}
\item{draws}{If not 0, p-values and critical values come from so many bootstrap samples under each null
(Cavaliere, Rahbek and Taylor 2012). Use it in a short sample and in a panel.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{eigenvalues}, \verb{trace}, \verb{max_eigen}, \verb{trace_pvalues} and
\verb{max_eigen_pvalues}, from rank 0 up, and \verb{rank}, by the trace test at 5\%.
\verb{trace_critical} and \verb{max_eigen_critical} hold the critical values.}
\references{Cavaliere, Rahbek and Taylor (2012). Bootstrap determination of the co-integration rank in vector
autoregressive models. Econometrica 80, 1721-1740.

Johansen (1995). Likelihood-Based Inference in Cointegrated Vector Autoregressive Models. Oxford
University Press.

Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.}
\seealso{\code{\link{cv_vecm}}, \code{\link{cv_unit_roots}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
cv_johansen(cv_us_macro()[c("gdp", "consumption", "investment")], lags = 2)
\dontshow{\})}
}
