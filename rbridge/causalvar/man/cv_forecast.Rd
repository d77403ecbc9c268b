% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_forecast}
\alias{cv_forecast}
\encoding{UTF-8}
\title{Forecast every variable from the end of the sample}
\description{Forecast every variable from the end of the sample (Lütkepohl 2005, section 2.2).

\deqn{\hat y_{T+h} = \sum_j A_j \hat y_{T+h-j} + C d_{T+h}, \qquad \mathrm{MSE}(h) = \sum_{s<h} \Phi_s \Sigma \Phi_s'}

The intervals are normal ones. Like those of R's \verb{vars}, they take the coefficients as known.}
\usage{
cv_forecast(model, horizon, level = 0.95, exog = NULL, ...)
}
\arguments{
\item{model}{The model. Forecasts are of its reduced form, in the levels of its data. A \verb{varest},
\verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{horizon}{The number of rows to forecast.}
\item{level}{The coverage of the intervals. Several levels give a fan chart; \verb{lower} and \verb{upper} are
the first level's.}
\item{exog}{The future of the model's exogenous variables. Columns are matched by name, and rows by date if both
the model and the table have dates.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{point}, \verb{lower}, \verb{upper} and \verb{stderr}, each a table of future dates by
variables, and \verb{bands}, which maps each level to its two ends. \verb{plot} takes
\verb{response}, \verb{labels} and \verb{history}, the number of past rows to show.}
\seealso{\link{cv_result} for what can be done with a result.}
\examples{
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
ahead <- cv_forecast(model, 8, level = c(0.9, 0.68, 0.5))
ahead
}
