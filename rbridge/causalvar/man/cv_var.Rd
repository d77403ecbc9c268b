% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_var}
\alias{cv_var}
\encoding{UTF-8}
\title{Fit a vector autoregression by least squares}
\description{Fit a vector autoregression by least squares (Krolzig 2003, equation 1).

\deqn{y_t = A_1 y_{t-1} + \dots + A_p y_{t-p} + C d_t + u_t}{y_t = A_1 y_(t-1) + ... + A_p y_(t-p) + C d_t + u_t}

\verb{sigma} divides the residuals' cross-product by T - m, the rows less the regressors of one
equation. No result depends on the units of the data. If a few dates carry the estimate, a warning
names them and gives the \verb{exclude} to try.}
\usage{
cv_var(
  data,
  lags = "aic",
  max_lags = NULL,
  trend = "const",
  season = NULL,
  exog = NULL,
  weights = NULL,
  ...,
  exclude = NULL,
  by = NULL,
  time_effects = FALSE,
  jackknife = FALSE,
  exog_lags = 0
)
}
\arguments{
\item{data}{One column for each variable. Missing values at the start or the end trim the sample. A data frame
(perhaps with a date column), matrix, \verb{ts}, \verb{zoo} or \verb{xts}, or a file.}
\item{lags}{The lag order p, or the criterion that chooses it. Choices: \verb{"aic"}, \verb{"hq"}, \verb{"sc"},
\verb{"fpe"}.}
\item{max_lags}{The most lags that a criterion tries; see \code{\link{cv_select_lags}}.}
\item{trend}{The deterministic terms. The trend is the row's number. Choices: \verb{"const"}, \verb{"none"},
\verb{"trend"}, \verb{"both"}.}
\item{season}{The number of seasons, for centred dummies. The first row is season 1. On trading days, 5 seasons
are the days of the week, whatever the holidays.}
\item{exog}{Variables that enter every equation. They are matched by date if both tables have dates.}
\item{weights}{One positive weight for each row of \verb{data}, as in weighted least squares. \verb{sigma} is then
that of a row of weight 1.}
\item{exclude}{Dates that count as unobserved, such as \verb{"2020-03..2020-12"}: no equation uses them, on its
left or as a lag. \verb{"missing"} stands for every row with a hole. Choices: \verb{"missing"}.}
\item{by}{The column that names the unit (country, trial) in a long table. Units share all coefficients but
the constant, and no lag crosses from one to the next. If the test \verb{dependence} finds that they
share shocks, standard errors add up by date, and the bootstrap resamples whole dates.}
\item{time_effects}{In a panel, a constant for each date, which takes out the shocks that all units share. These and the
units' constants are absorbed, and not reported.}
\item{jackknife}{In a panel, correct the bias that the units' constants give the lags: twice the estimate, less the
mean of those on each half of the dates. The constants are then not reported.}
\item{exog_lags}{How many lags of each \verb{exog} column enter too, labelled as \verb{oil.l1}. The first rows serve
as lags: as many as the larger of \verb{lags} and this. \code{\link{cv_irf}} gives the responses to
such a column.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{names}, \verb{lags}, \verb{nobs}, \verb{coef}, \verb{stderr}, \verb{tvalues},
\verb{pvalues}, \verb{loglik}, \verb{resid}, \verb{fitted}, \verb{lag_matrices}, \verb{roots} and
\verb{sigma}. A panel adds the Test \verb{dependence}.}
\references{Dhaene and Jochmans (2015). Split-panel jackknife estimation of fixed-effect models. Review of
Economic Studies 82, 991-1030.

Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.

Lütkepohl (2005). New Introduction to Multiple Time Series Analysis. Springer.

Sims (1980). Macroeconomics and reality. Econometrica 48, 1-48.}
\seealso{\code{\link{cv_select_lags}}, \code{\link{cv_diagnose}}, \code{\link{cv_bvar}}, \code{\link{cv_vecm}}, \code{\link{cv_irf}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
model
\dontshow{\})}
}
