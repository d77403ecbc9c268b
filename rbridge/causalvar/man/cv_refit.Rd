% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_refit}
\alias{cv_refit}
\encoding{UTF-8}
\title{Make a model again by its own recipe, on other rows or with other lags}
\description{Make a model again by its own recipe, on other rows or with other lags.

\deqn{\text{refit}(f_n(\dots f_1(\text{data}))) = f_n(\dots f_1(\text{other data}))}{refit(f_n(... f_1(data))) = f_n(... f_1(other data))}

Every search runs anew, and the shocks keep their names. What is not given stays, and so do a lag
order and a rank that were once chosen.}
\usage{
cv_refit(
  model,
  data = NULL,
  lags = NULL,
  start = NULL,
  end = NULL,
  exclude = NULL,
  ...
)
}
\arguments{
\item{model}{A fitted model. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will
do too.}
\item{data}{A table with the model's variables, by name; by default the model's own rows. Exogenous variables
that it lacks, and weights, are matched by date from the model. A data frame (perhaps with a date
column), matrix, \verb{ts}, \verb{zoo} or \verb{xts}, or a file.}
\item{lags}{The lag order, or the criterion that chooses it. Choices: \verb{"aic"}, \verb{"hq"}, \verb{"sc"},
\verb{"fpe"}.}
\item{start, end}{The first and the last row to use, lags included.}
\item{exclude}{As in \code{\link{cv_var}}. A model does not keep the rows that it excluded, so only \verb{data} can
bring them back. Choices: \verb{"missing"}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{A model of the same kind.}
\seealso{\code{\link{cv_chow_test}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_refit(model, lags = 4, start = "1984Q1")
\dontshow{\})}
}
