\name{cv_cases}
\alias{cv_cases}
\alias{tidy.cv_cases}
\alias{autoplot.cv_cases}
\title{Results by date, regime or unit}
\description{
\code{\link{cv_over_time}}, \code{\link{cv_each_unit}}, \code{\link{cv_local_projections}} with a
state and a threshold VAR's \code{regimes} give Cases: a named list with one result for each case.
A verb on Cases of models gives Cases of its results. \code{$} also finds their own fields, such as
\code{difference}, \code{mean}, \code{constancy} and \code{poolability}. Of more than 24 cases, each
is fetched from Python when it is used.

\code{tidy()}, \code{glance()} and \code{augment()} stack the cases' tables after a column
\code{case}, and \code{confint()} stacks their intervals. \code{coef()}, \code{vcov()},
\code{residuals()} and \code{fitted()} give a list. \code{modelsummary::modelsummary()} takes Cases
of models or of projections, with \code{shape = term ~ case} for a column of each.

\code{plot()} lays a few cases on top of one another, and draws many dates as paths over time.
}
\usage{
\method{tidy}{cv_cases}(x, ..., dates = FALSE)

\method{autoplot}{cv_cases}(object, ..., facet = NULL)
}
\arguments{
\item{x, object}{Cases.}
\item{...}{The options of one case's table or picture. Responses at many dates also take
\code{horizons} and \code{heatmap}, and connectedness takes \code{measure}.}
\item{dates}{Give dates as \code{Date}, and not as text.}
\item{facet}{Give each case its own facets, on one scale, and a column \code{case} in the picture's
data. That is the default for up to six cases. \code{FALSE} gives the picture of \code{plot()}.}
}
\value{A data frame, and a ggplot.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
glance(cv_over_time(model, breaks = c(1984, 1)))
\dontshow{\})}
}
