% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_backtest}
\alias{cv_backtest}
\encoding{UTF-8}
\title{Forecast from each past date with only the rows known then, and score the forecasts}
\description{Forecast from each past date with only the rows known then, and score the forecasts.

\deqn{\mathrm{RMSE}_h^2 = \mathrm{mean}_t \, (y_{t+h} - \hat y_{t+h \mid t})^2, \qquad \mathrm{CRPS} = E|X - y| - E|X - X'| / 2}{RMSE_h^2 = mean_t (y_(t+h) - hat(y)_(t+h | t))^2, CRPS = E|X - y| - E|X - X'| / 2}

At each origin a model's whole recipe is replayed: its choice of lags, its searches and its
hyperparameters. Each model's squared errors are set against the first one's by the test of Diebold
and Mariano (1995), with the correction of Harvey, Leybourne and Newbold (1997). So are two scores
of the whole distribution, from which X and X' are drawn: the CRPS, and the log of its density at
the outcome (Gneiting and Raftery 2007).}
\usage{
cv_backtest(
  models,
  horizon,
  start,
  window = NULL,
  level = 0.95,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...,
  growth = FALSE,
  delays = FALSE
)
}
\arguments{
\item{models}{Fitted models by name, or one model. The first is the benchmark, and the others are scored on the
variables and dates that they share with it.}
\item{horizon}{The number of rows to forecast from each origin.}
\item{start}{The first origin: the last date of the first fit.}
\item{window}{Fit only so many of the latest rows. By default all from the beginning.}
\item{level}{The coverage of the intervals.}
\item{growth}{The variables to score by their growth over a year, as in \code{\link{cv_forecast}}.}
\item{delays}{Replay a ragged edge: the rows by which each series is published late, as in \verb{list(gdp = 1)}.
TRUE takes them from the end of the models' data. Steps of 0 and below are then the nowcasts of the
late series.}
\item{draws}{Add the coefficients' uncertainty to each forecast's intervals, as in \code{\link{cv_forecast}}.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{\verb{table} has, by \verb{model}, \verb{variable} and \verb{step}: the \verb{rmse};
\verb{relative}, that over the first model's; the two-sided \verb{pvalue} of equal accuracy; the
intervals' \verb{coverage}; and the \verb{count} of forecasts. It also has the means of \verb{crps}
(lower is better) and \verb{log_score} (higher is better), each set against the first model's and
tested. \verb{forecasts} has every forecast with its outcome. \verb{plot} takes \verb{response},
\verb{labels} and \verb{score}, which is "rmse", "crps" or "log_score".}
\references{Diebold and Mariano (1995). Comparing predictive accuracy. Journal of Business and Economic
Statistics 13, 253-263.

Gneiting and Raftery (2007). Strictly proper scoring rules, prediction, and estimation. Journal of
the American Statistical Association 102, 359-378.

Harvey, Leybourne and Newbold (1997). Testing the equality of prediction mean squared errors.
International Journal of Forecasting 13, 281-291.}
\seealso{\code{\link{cv_forecast}}, \code{\link{cv_refit}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
data <- cv_us_macro()[c("unemployment", "rate")]
models <- list(short = cv_var(data, lags = 2), long = cv_var(data, lags = 8))
cv_backtest(models, 4, start = "2004Q4")
\dontshow{\})}
}
