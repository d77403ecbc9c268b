\name{cv_result}
\alias{cv_result}
\alias{causalvar}
\alias{print.cv_result}
\alias{summary.cv_result}
\alias{plot.cv_result}
\alias{as.data.frame.cv_result}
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
\code{tidy()} and \code{glance()}; most have \code{plot()}, in R's own graphics. A model also has
\code{coef()}, \code{vcov()}, \code{confint()}, \code{residuals()}, \code{fitted()},
\code{logLik()}, \code{nobs()} and \code{predict()}, which is \code{\link{cv_forecast}}.

Errors have the class \code{cv_error}, and one of \code{cv_data_error}, \code{cv_model_error},
\code{cv_setup_error} and \code{cv_version_error}. A doubt that may make the numbers wrong is a
warning of class \code{cv_warning}, and stays in the result's \code{notes}.
}
\usage{
\method{plot}{cv_result}(x, ...)

cv_to_latex(result, ...)

cv_to_dot(result)

cv_write(study, folder)
}
\arguments{
\item{x, result}{What a verb returned.}
\item{...}{Options of that kind of result. For responses, \code{plot()} takes \code{shock},
\code{response}, \code{labels} and \code{beside}, and \code{cv_to_latex()} takes \code{horizons}
and \code{digits}.}
\item{study}{What \code{\link{cv_analyze}} returned.}
\item{folder}{Where to write the report and the files beside it.}
}
\value{
\code{cv_to_latex()} gives tables as LaTeX, and \code{cv_to_dot()} a graph in Graphviz's language.
\code{cv_write()} gives the report's path.
}
\examples{
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
tidy(model)
plot(cv_irf(model, draws = 100), shock = "rate")
cat(cv_to_latex(model, digits = 2))
}
