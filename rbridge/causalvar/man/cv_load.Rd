% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_load}
\alias{cv_load}
\encoding{UTF-8}
\title{Read a result that \code{\link{cv_save}} wrote, or a study's \verb{study.json}}
\description{Read a result that \code{\link{cv_save}} wrote, or a study's \verb{study.json}.

Only known result types are built, and nothing in the file is run.}
\usage{
cv_load(path, ...)
}
\arguments{
\item{path}{The JSON file.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{Exactly the result that was saved.}
\seealso{\code{\link{cv_save}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
file <- tempfile(fileext = ".json")
cv_save(model, file)
cv_load(file)
\dontshow{\})}
}
