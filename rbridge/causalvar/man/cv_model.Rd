\name{cv_model}
\alias{cv_model}
\alias{summary.cv_model}
\alias{predict.cv_model}
\alias{update.cv_model}
\alias{anova.cv_model}
\alias{simulate.cv_model}
\alias{tidy.cv_model}
\alias{augment.cv_model}
\alias{augment}
\title{R's generics on a fitted model}
\description{
A model has \code{coef()}, \code{vcov()}, \code{confint()}, \code{residuals()}, \code{fitted()},
\code{logLik()}, \code{nobs()}, \code{df.residual()}, \code{sigma()} (each equation's residual
standard error) and the methods below. A coefficient's name is \code{"equation:regressor"}. A
threshold VAR has them for each regime, given the threshold, with \code{"low:"} or \code{"high:"} in
front.

\code{lmtest::coeftest()}, \code{car::linearHypothesis()} and \code{forecast::forecast()} work on a
model, and the estimators of \pkg{sandwich} on an unrestricted VAR. So does
\code{modelsummary::modelsummary()}, with \code{vcov} or \code{component}; give it
\code{shape = term ~ equation} for a column of each equation.

\code{vars::irf()} and \code{vars::fevd()} take it, with their own arguments, and return their own
classes. The bands are those of \code{\link{cv_irf}}: corrected for bias, and with any search
repeated.
}
\usage{
\method{summary}{cv_model}(object, ..., equation = equations, equations = NULL)

\method{predict}{cv_model}(object, horizon = n.ahead, ..., n.ahead = 10, newdata = NULL)

\method{update}{cv_model}(object, ...)

\method{anova}{cv_model}(object, ...)

\method{simulate}{cv_model}(object, nsim = 1, seed = NULL, ..., nobs = object$nobs)

\method{tidy}{cv_model}(x, conf.int = FALSE, conf.level = 0.95, ...,
  component = "coefficients", vcov = NULL)

\method{augment}{cv_model}(x, ..., dates = FALSE)
}
\arguments{
\item{object, x}{A fitted model.}
\item{...}{For \code{predict()} and \code{simulate()}, the arguments of \code{\link{cv_forecast}}
and \code{\link{cv_simulate}}. For \code{update()}, those of \code{\link{cv_refit}} and, for a plain
VAR, of \code{\link{cv_var}}. For \code{anova()}, more models; with none, a model from a search is
tested against its general model.}
\item{equation, equations}{The equations to show; by default all.}
\item{horizon, n.ahead}{The number of steps.}
\item{newdata}{Other rows of the variables to start from, or else the exogenous variables' future.}
\item{nsim, seed, nobs}{The number of samples, a seed for \code{set.seed()}, and each one's rows.}
\item{conf.int, conf.level}{Whether to add intervals, and their coverage.}
\item{component}{Also \code{"structural"}, for all the matrices that identify the shocks, or any of
\code{"a"}, \code{"b"}, \code{"impact"}, \code{"long_run"}, \code{"alpha"} and \code{"beta"}.}
\item{vcov}{Another covariance of the coefficients, or a function that gives one, such as
\code{sandwich::vcovHC}.}
\item{dates}{Give dates as \code{Date}, and not as text.}
}
\value{
\code{summary()} has \code{table}, \code{equations} (R-squared and the residual standard error),
\code{covariance} and \code{correlation}. \code{anova()} gives the likelihood-ratio tests of
\code{\link{cv_compare}}. \code{simulate()} gives a data frame with a matrix for each sample, and
\code{augment()} one with a row for each date and equation.
}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
summary(model, equation = "rate")
anova(model, update(model, lags = 3))
head(augment(model, dates = TRUE))
\dontshow{\})}
}
