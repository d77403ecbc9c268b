\name{cv_result}
\alias{cv_result}
\alias{causalvar}
\alias{print.cv_result}
\alias{summary.cv_result}
\alias{plot.cv_result}
\alias{as.data.frame.cv_result}
\alias{tidy.cv_result}
\alias{autoplot.cv_result}
\alias{tidy}
\alias{glance}
\alias{cv_to_latex}
\alias{cv_to_dot}
\alias{cv_write}
\title{Results, and what can be done with them}
\description{
A result is a list of plain R data with the same field names as in Python. It survives
\code{saveRDS()}, and can be passed to any verb in a later session. Verbs read the copy in its
attribute \code{"json"}, so changing a field does not change what they compute.

Arrays have dimnames. A table of a model's variables is a matrix, or a \code{ts} if its rows are
years, quarters or months. Other tables are data frames, with any dates as row names.

Every result has \code{print()}, \code{summary()}, \code{as.data.frame()}, and broom's
\code{tidy()} and \code{glance()}. Most have \code{plot()} and \code{ggplot2::autoplot()}, and those
with bands have \code{confint()}. All of these work with no Python, except for options other than
\code{shock}, \code{response} and those of base graphics. In R Markdown and Quarto a result shows as
paragraphs and tables. A test is also an \code{htest}, and a model has \link[=cv_model]{more
methods}. Results by date, regime or unit are \link[=cv_cases]{Cases}.

The data of an \code{autoplot()} of responses or shares have the columns \code{shock} and
\code{response}, so \code{+ facet_grid(response ~ shock)} arranges it anew.

Errors have the class \code{cv_error}, and one of \code{cv_data_error}, \code{cv_model_error},
\code{cv_setup_error} and \code{cv_version_error}. A doubt that may make the numbers wrong is a
warning of class \code{cv_warning}, and stays in the result's \code{notes}.
}
\usage{
\method{plot}{cv_result}(x, ...)

\method{tidy}{cv_result}(x, ..., long = FALSE, dates = FALSE)

cv_to_latex(result, ...)

cv_to_dot(result)

cv_write(study, folder)
}
\arguments{
\item{x, result}{What a verb returned.}
\item{...}{Options of that kind of result. For responses, \code{plot()} takes \code{shock},
\code{response}, \code{labels} and \code{beside}, and \code{cv_to_latex()} takes \code{horizons}
and \code{digits}. Every picture takes \code{main}, \code{sub}, \code{col}, \code{lwd}, \code{xlim},
\code{ylim}, \code{xlab} and \code{ylab}. After \code{par(mfrow = )}, its panels take the next cells.}
\item{long}{Give a row for each level of the bands, in place of a pair of columns.}
\item{dates}{Give dates as \code{Date}, and not as text.}
\item{study}{What \code{\link{cv_analyze}} returned.}
\item{folder}{Where to write the report and the files beside it.}
}
\value{
\code{cv_to_latex()} gives tables as LaTeX, and \code{cv_to_dot()} a graph in Graphviz's language.
\code{cv_write()} gives the report's path.
}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
tidy(model)
plot(cv_irf(model, draws = 100), shock = "rate")
cat(cv_to_latex(model, digits = 2))
\dontshow{\})}
}
