% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_forecast}
\alias{cv_forecast}
\encoding{UTF-8}
\title{Forecast every variable, freely or in a scenario}
\description{Forecast every variable, freely or in a scenario (Lütkepohl 2005).

\deqn{\hat y_{T+h} = \sum_j A_j \hat y_{T+h-j} + C d_{T+h}, \qquad \mathrm{MSE}(h) = \sum_{s<h} \Phi_s \Sigma \Phi_s'}{hat(y)_(T+h) = sum_j A_j hat(y)_(T+h-j) + C d_(T+h), MSE(h) = sum_(s<h) Phi_s Sigma Phi_s'}

The intervals are normal ones. Like those of R's \verb{vars} they take the coefficients as known,
unless there are \verb{draws}. In a scenario, the smallest shocks that meet the given values are
added (Waggoner and Zha 1999).}
\usage{
cv_forecast(
  model,
  horizon,
  level = 0.95,
  exog = NULL,
  ...,
  given = NULL,
  shocks = NULL,
  data = NULL,
  original = FALSE,
  growth = FALSE,
  known = FALSE,
  period = NULL,
  keep_draws = FALSE,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL
)
}
\arguments{
\item{model}{The model. Forecasts are of its reduced form, in the levels of its data. A \verb{varest},
\verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{horizon}{The number of rows to forecast; with \verb{period}, on to the end of the last one's period.}
\item{level}{The coverage of the intervals. Several levels give a fan chart; \verb{lower} and \verb{upper} are
the first level's.}
\item{exog}{The future of the model's exogenous variables. Columns are matched by name, and rows by date if both
the model and the table have dates. With \verb{exog_lags} the lags come from the sample; if
\verb{data} ends elsewhere, give them too, as columns such as \verb{oil.l1}.}
\item{given}{Future values of any variables, in the model's units, with NA where they are free. Rows are matched
by date; without dates they begin at the first step, as in \verb{list(rate = c(5, 5))}. A date that
names a longer period, as in \verb{list(rate = setNames(list(2), c("2010")))}, fixes the mean over
it. \verb{"known"} takes the data's ragged edge as the scenario. Choices: \verb{"known"}.}
\item{shocks}{The shocks that alone deliver \verb{given}; the others vary as usual. By default all do, and the
identification plays no part: that is what to expect if the path is seen, not what follows if a
policy sets it.}
\item{data}{Start from the end of these rows, with the coefficients as they are. They may be only those that
follow the sample. A data frame (perhaps with a date column), matrix, \verb{ts}, \verb{zoo} or
\verb{xts}, or a file.}
\item{original}{Undo the logs and differences of \code{\link{cv_transform}}. A forecast whose log is undone is a
median.}
\item{growth}{The variables to show as the change of their original level over a year: in percent if
\code{\link{cv_transform}} took their log.}
\item{known}{Use the values that some columns of the data have after the last complete row. They are news of all
shocks, and \verb{given} comes on top of them.}
\item{period}{Show the means over quarters or years, from the one in progress. A column that \code{\link{cv_bvar}}
aggregates follows its own rule, so that the first quarter is its nowcast. Choices: \verb{"Q"},
\verb{"Y"}.}
\item{keep_draws}{Simulate a future for each draw, and keep them in \verb{paths}. Without \verb{draws} there are
1,000, which take the coefficients as known.}
\item{draws}{Add the coefficients' uncertainty to the intervals, from so many bootstrap or posterior draws. The
forecast itself stays that of the estimate. A model with stochastic volatility or filled values
always needs draws: 0 then means 1,000, and the forecast is their mean.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{point}, \verb{lower}, \verb{upper} and \verb{stderr}, each a table of future dates by
variables, and \verb{bands}, which maps each level to its two ends. A scenario adds \verb{shocks},
those that it needs; \verb{plausibility}, the chance of shocks as large; and \verb{modesty}, their
largest effect in standard deviations (Leeper and Zha 2003). \verb{plot} takes \verb{response},
\verb{labels}, \verb{history} (the number of past rows to show), \verb{beside} (other forecasts, by
label), \verb{name} and, in a panel, \verb{unit}.}
\references{Leeper and Zha (2003). Modest policy interventions. Journal of Monetary Economics 50, 1673-1700.

Lütkepohl (2005). New Introduction to Multiple Time Series Analysis. Springer.

Waggoner and Zha (1999). Conditional forecasts in dynamic multivariate models. Review of Economics
and Statistics 81, 639-651.}
\seealso{\code{\link{cv_backtest}}, \code{\link{cv_bvar}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
ahead <- cv_forecast(model, 8, level = c(0.9, 0.68, 0.5))
ahead
cv_forecast(model, 8, given = list(rate = c(0.5, 1.0)))
years <- cv_forecast(model, 5, given = list(rate = list("2010" = 1)),
  period = "Y", keep_draws = TRUE)
years
\dontshow{\})}
}
