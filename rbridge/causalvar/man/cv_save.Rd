% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_save}
\alias{cv_save}
\encoding{UTF-8}
\title{Write a result to a JSON file that every later release can load}
\description{Write a result to a JSON file that every later release can load.}
\usage{
cv_save(result, path, ...)
}
\arguments{
\item{result}{What any verb returned.}
\item{path}{The file to write. An earlier file of that name stays whole until the new one is.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{Nothing.}
\seealso{\code{\link{cv_load}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
file <- tempfile(fileext = ".json")
cv_save(model, file)
cv_load(file)
\dontshow{\})}
}
