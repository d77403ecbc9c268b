% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_over_time}
\alias{cv_over_time}
\encoding{UTF-8}
\title{Make a model again for each period or date, to see whether its effects change}
\description{Make a model again for each period or date, to see whether its effects change.

\deqn{\hat A_t = \arg\min_A \sum_s k_{st} \|y_s - A'x_s\|^2, \qquad k_{st} = \exp(-(s - t)^2 / 2H^2)}{hat(A)_t = arg min_A sum_s k_st |y_s - A'x_s|^2, k_st = exp(-(s - t)^2 / 2H^2)}

By default each date has these Gaussian weights. With \verb{breaks} or \verb{window}, each case is
what \code{\link{cv_refit}} gives on its rows. The result is a set of ordinary models, which the
identifications, \code{\link{cv_irf}}, \code{\link{cv_fevd}}, \code{\link{cv_connectedness}},
\code{\link{cv_granger}} and \code{\link{cv_geweke}} take as they take one. A model with stochastic
volatility already differs by date, and gives its own dates' models.}
\usage{
cv_over_time(
  model,
  breaks = NULL,
  window = NULL,
  bandwidth = NULL,
  at = NULL,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
)
}
\arguments{
\item{model}{A fitted model. A kernel needs one that began with \code{\link{cv_var}} or \code{\link{cv_bvar}},
and has no rank. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest}
will do too.}
\item{breaks}{The first row of each later period. Each period supplies its own lags.}
\item{window}{The number of rows up to each date, lags included.}
\item{bandwidth}{The kernel's standard deviation H, in periods. By default the root of the rows fitted.}
\item{at}{The dates of the windows or kernels. By default every one.}
\item{draws}{If not 0, so many wild bootstrap draws test that no coefficient changes. The variances may.}
\item{seed, workers, progress}{As in \code{\link{cv_irf}}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{Models by date, or by period with labels such as \verb{"1984Q1..2009Q3"}; with \verb{draws}, also
the Test \verb{constancy}. Their responses' \verb{difference}, the last case less the first, has
bands for periods, and for windows that share no rows.}
\references{Giraitis, Kapetanios and Yates (2014). Inference on stochastic time-varying coefficient models.
Journal of Econometrics 179, 46-65.

Petrova (2019). A quasi-Bayesian local likelihood approach to time varying parameter VAR models.
Journal of Econometrics 212, 286-306.}
\seealso{\code{\link{cv_refit}}, \code{\link{cv_chow_test}}, \code{\link{cv_connectedness}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_over_time(model, breaks = "1984Q1")
cv_over_time(model, at = "1990Q1")
\dontshow{\})}
}
