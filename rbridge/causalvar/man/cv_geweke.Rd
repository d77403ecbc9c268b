% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_geweke}
\alias{cv_geweke}
\encoding{UTF-8}
\title{Measure feedback between two groups, in total and by frequency}
\description{Measure feedback between two groups, in total and by frequency (Geweke 1982, section 3).

\deqn{F_{Y \to X} = \ln \frac{|\Sigma_1|}{|\Sigma_2|} \ge \frac{1}{\pi} \int_0^\pi f_{Y \to X}(\lambda) \, d\lambda}{F_(Y -> X) = log (| Sigma_1|) / (| Sigma_2|) >= 1 / pi integral_0^pi f_(Y -> X)(lambda) d lambda}

\eqn{\Sigma_1}{Sigma_1} and \eqn{\Sigma_2}{Sigma_2} are the covariances of the errors in forecasting
the effects X without and with the past of the causes Y. The model's other variables are used in
both (Geweke 1984). \verb{estimate} compares two regressions, and has the tests and the intervals of
the paper's equations 4.5 to 4.12. \verb{integrated} and the spectrum come from the one joint model.}
\usage{
cv_geweke(
  model,
  cause,
  effect = NULL,
  frequencies = NULL,
  periods = NULL,
  level = 0.95,
  draws = 0,
  bootstrap = NULL,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
)
}
\arguments{
\item{model}{A stable model with at least one lag. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var}
or \verb{svecest} will do too.}
\item{cause}{The group from which \verb{forward} feedback runs.}
\item{effect}{The group to which it runs. By default all the other variables.}
\item{frequencies}{Where to evaluate the spectrum, in radians from 0 to pi. By default 257 even steps.}
\item{periods}{Bands of periods, in rows, over which to average the spectrum, such as \verb{(6, 32)}. For dated
data the default is the business cycle (1.5 to 8 years) and the bands beside it.}
\item{level}{The coverage of the intervals and the bands.}
\item{draws}{The number of bootstrap draws behind percentile bands for \verb{integrated}, the spectrum and its
averages; 0 gives none. Each draw replays the model's recipe. The bands of \verb{integrated} are
moved down by its bias.}
\item{bootstrap}{Resample single rows of residuals, or runs of rows to allow for changing variances. \verb{dates}
resamples a panel's whole dates, and is the default if its units share shocks. Choices:
\verb{"residual"}, \verb{"block"}, \verb{"dates"}.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{\verb{measures} has the rows \verb{forward backward instantaneous total} and the columns
\verb{estimate integrated df pvalue lower upper}. \verb{spectrum} has, by frequency, \verb{period
forward backward forward_pvalue backward_pvalue}, and last \verb{total}, the dependence at that
frequency, and \verb{instantaneous}, what the two directions leave of it, which may be negative.
\verb{averages} has both directions by band. Draws add columns such as \verb{integrated_lower} and
\verb{forward_upper}. \verb{equal} tests that the directions are equally strong (4.13).
\verb{invertible} says, by direction, whether the spectrum averages to \verb{integrated} (Theorem
2). \verb{plot(total = TRUE)} adds the total and the remainder.}
\references{Geweke (1982). Measurement of linear dependence and feedback between multiple time series. Journal
of the American Statistical Association 77, 304-313.

Geweke (1984). Measures of conditional linear dependence and feedback between time series. Journal
of the American Statistical Association 79, 907-915.}
\seealso{\code{\link{cv_granger}}, \code{\link{cv_causality_table}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 4)
feedback <- cv_geweke(model, cause = "rate", effect = "unemployment")
feedback
\dontshow{\})}
}
