% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_analyze}
\alias{cv_analyze}
\encoding{UTF-8}
\title{Do a whole study: fit, test, find the structure, and trace the shocks}
\description{Do a whole study: fit, test, find the structure, and trace the shocks.

It fits \code{\link{cv_var}} or \code{\link{cv_vecm}} and tests it. It leads with the responses that
hold in \code{\link{cv_any_order}} that the tiers allow, or with those of the scheme that you give,
and allows for its own choice among shocks, variables and horizons. What the sure arrows of
\code{\link{cv_weigh}} add comes next. It then finds the answer again without outlying dates, with
other lags and on each half. The four searches are shown as candidates. An optional part that fails
is recorded, and loses no other.}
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
  ...,
  exclude = NULL,
  by = NULL,
  missing = NULL,
  shock = NULL,
  instrument = NULL,
  target = NULL,
  signs = NULL,
  through = 0,
  prior = NULL,
  size = NULL,
  time_effects = FALSE,
  volatility = NULL,
  state = NULL,
  no_event = "missing"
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
\item{identify}{A search (\verb{gets}, \verb{graph}, \verb{chain}, \verb{shape}), or \verb{any-order},
\verb{cholesky}, \verb{long-run}, \verb{independent}, \verb{volatility}, \verb{instrument} or
\verb{signs}. By default the one that the other arguments imply: \verb{any-order} with a prior, and
otherwise \verb{gets}.}
\item{order}{The Cholesky order.}
\item{tiers}{Groups of names, as in \code{\link{cv_discover}}, or a text such as \verb{"gdp, prices < rate"}.}
\item{break_date}{The first date of the second regime of variances.}
\item{horizon}{The last horizon of the responses.}
\item{draws}{The number of bootstrap draws; 0 gives no bands.}
\item{level}{The coverage of the outer bands. The inner ones have 68\%.}
\item{cumulative}{The variables whose responses are summed over horizons. By default none, but with long-run
restrictions those in \verb{diff}. Choices: \verb{"all"}.}
\item{bootstrap}{The scheme of the draws, as in \code{\link{cv_irf}}. Where units share shocks, "residual" draws
dates. Choices: \verb{"residual"}, \verb{"block"}, \verb{"wild"}, \verb{"dates"}.}
\item{crosscheck}{Also compare the model with R's vars.}
\item{out}{A folder to write the report to.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{scheduler}{The address of a Dask scheduler to draw on.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{exclude}{Dates that count as unobserved, as in \code{\link{cv_var}}. The difference that follows a span goes
too. Choices: \verb{"missing"}.}
\item{by}{The column that names the unit in a long table.}
\item{missing}{What stands for a missing value.}
\item{shock}{The shock that the report leads with; by default the one with the most clear effects. With
\verb{signs}, the name to give it.}
\item{instrument, target}{A column that measures a shock, and the variable whose shock it is, as in
\code{\link{cv_proxy_svar}}.}
\item{signs}{The signs of one shock's effects, such as \verb{"rate +, prices -"}, as in
\code{\link{cv_sign_svar}}.}
\item{through}{The last horizon at which the signs hold.}
\item{prior}{Take the responses from \code{\link{cv_bvar}}. The tests stay those of least squares. Choices:
\verb{"minnesota"}.}
\item{size}{How far the shock moves its own variable on impact, such as 0.25 for a rate, or 10 for 10\% on a
variable in \verb{log}. By default one standard deviation, or with an instrument one unit.}
\item{time_effects}{In a panel, give each date a constant, as in \code{\link{cv_var}}.}
\item{volatility}{Let one stochastic volatility scale all errors, as in \code{\link{cv_bvar}}. It implies the prior.
Choices: \verb{"common"}.}
\item{state}{A column of true and false. The leading shock's \code{\link{cv_local_projections}} in each state,
and their difference, are set beside the answer.}
\item{no_event}{What an instrument is in a period without an event, as in \code{\link{cv_proxy_svar}}. Choices:
\verb{"missing"}, \verb{"zero"}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{findings}, \verb{model}, \verb{structure}, \verb{responses}, \verb{effects},
\verb{evidence}, \verb{bounds} and the other parts. With \verb{out}, the report is written too.}
\references{Geweke (1982). Measurement of linear dependence and feedback between multiple time series. Journal
of the American Statistical Association 77, 304-313.

Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.

Reale and Tunnicliffe Wilson (2001). Identification of vector AR models with recursive structural
errors using conditional independence graphs. Statistical Methods and Applications 10, 49-65.

Swanson and Granger (1997). Impulse response functions based on a causal approach to residual
orthogonalization in vector autoregressions. Journal of the American Statistical Association 92,
357-367. Numbers of sections and equations are those of the revision of April 1996.}
\seealso{\code{\link{cv_var}}, \code{\link{cv_weigh}}, \code{\link{cv_any_order}}, \code{\link{cv_discover}}, \code{\link{cv_diagnose}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
study <- cv_analyze(columns = c("unemployment", "rate"), lags = 2, draws = 50, seed = 0)
study
\dontshow{\})}
}
