% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_analyze}
\alias{cv_analyze}
\encoding{UTF-8}
\title{Do a whole study: fit, test, find the structure, and trace the shocks}
\description{Do a whole study: fit, test, find the structure, and trace the shocks.

It runs \code{\link{cv_var}} or \code{\link{cv_vecm}}, \code{\link{cv_diagnose}},
\code{\link{cv_causality_table}}, \code{\link{cv_geweke}}, \code{\link{cv_discover}} or
\code{\link{cv_svar}}, \code{\link{cv_irf}}, \code{\link{cv_fevd}} and
\code{\link{cv_historical_decomposition}}, and sets the four searches against one another. Their
pages give the equations. An optional part that fails is recorded, and does not lose the rest.}
\usage{
cv_analyze(
  data = NULL,
  columns = NULL,
  exog = NULL,
  log = NULL,
  diff = NULL,
  start = NULL,
  end = NULL,
  lags = "aic",
  trend = "const",
  season = NULL,
  rank = NULL,
  identify = NULL,
  order = NULL,
  tiers = NULL,
  break_date = NULL,
  horizon = 20,
  draws = 1000,
  level = 0.95,
  cumulative = NULL,
  bootstrap = "residual",
  crosscheck = FALSE,
  out = NULL,
  seed = NULL,
  workers = NULL,
  scheduler = NULL,
  progress = NULL,
  ...
)
}
\arguments{
\item{data}{By default the bundled US data, with \verb{rate} and \verb{money} in a later tier than the rest. A
data frame (perhaps with a date column), matrix, \verb{ts}, \verb{zoo} or \verb{xts}, or a file.}
\item{columns, exog}{The columns to model, by default all, and those to take as exogenous.}
\item{log, diff}{The columns to turn into 100 times their logs, and then those to difference. Choices: \verb{"all"}.}
\item{start, end}{The first and last dates to use.}
\item{lags}{The lag order, or the criterion that chooses it. Choices: \verb{"aic"}, \verb{"hq"}, \verb{"sc"},
\verb{"fpe"}.}
\item{trend}{The deterministic terms, as in \code{\link{cv_var}}, or with a rank as in \code{\link{cv_vecm}}.}
\item{season}{The number of seasons, for centred dummies.}
\item{rank}{Fit a VECM of this rank, or of the one that the trace test chooses. Choices: \verb{"auto"}.}
\item{identify}{A search (\verb{gets}, \verb{graph}, \verb{chain}, \verb{shape}), or \verb{cholesky},
\verb{long-run}, \verb{independent} or \verb{volatility}. By default \verb{gets}, unless
\verb{order} or \verb{break_date} is given.}
\item{order}{The Cholesky order.}
\item{tiers}{Groups of names, as in \code{\link{cv_discover}}, or a text such as \verb{"gdp, prices < rate"}.}
\item{break_date}{The first date of the second regime of variances.}
\item{horizon}{The last horizon of the responses.}
\item{draws}{The number of bootstrap draws; 0 gives no bands.}
\item{level}{The coverage of the outer bands. The inner ones have 68\%.}
\item{cumulative}{The variables whose responses are summed over horizons. By default none, but with long-run
restrictions those in \verb{diff}. Choices: \verb{"all"}.}
\item{bootstrap}{The scheme of the draws, as in \code{\link{cv_irf}}. Choices: \verb{"residual"}, \verb{"block"},
\verb{"wild"}.}
\item{crosscheck}{Also compare the model with R's vars.}
\item{out}{A folder to write the report to.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{scheduler}{The address of a Dask scheduler to draw on.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{findings}, \verb{model}, \verb{structure}, \verb{responses}, \verb{variance} and the
other parts. Its \verb{write} makes the report.}
\seealso{\link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
study <- cv_analyze(columns = c("unemployment", "rate"), lags = 2, draws = 50, seed = 0)
study
\dontshow{\})}
}
