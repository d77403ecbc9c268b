% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_transform}
\alias{cv_transform}
\encoding{UTF-8}
\title{Take logs, then differences, then the rows from \verb{start} to \verb{end}}
\description{Take logs, then differences, then the rows from \verb{start} to \verb{end}.

\deqn{100 \log x_t, \qquad \Delta x_t = x_t - x_{t-1}}{100 log x_t, Delta x_t = x_t - x_(t-1)}

With the factor 100, a change in a log is in percent. The first difference at \verb{start} uses the
row before it; the very first row of the table, or of a unit, has none and is dropped.}
\usage{
cv_transform(
  data,
  log = NULL,
  diff = NULL,
  start = NULL,
  end = NULL,
  ...,
  by = NULL,
  exclude = NULL
)
}
\arguments{
\item{data}{One column for each variable. A data frame (perhaps with a date column), matrix, \verb{ts},
\verb{zoo} or \verb{xts}, or a file.}
\item{log}{The columns to replace by 100 times their natural log, or \verb{"all"}.}
\item{diff}{The columns to replace by their change from the row before, or \verb{"all"}.}
\item{start}{The first row to keep, in any usual spelling. Without dates, a row's label.}
\item{end}{The last row to keep. A year includes all of its quarters or months.}
\item{by}{The column that names the units of a long table; by default the one given to \code{\link{cv_read}}.
Differences are taken within each unit, and the column stays.}
\item{exclude}{As in \code{\link{cv_var}}: dates that count as unobserved, and may be absent. Their rows are
emptied, and so is the difference that follows a gap. Fit the result with \verb{exclude =
"missing"}. Choices: \verb{"missing"}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{The same columns, under the same names. The table carries what was done to it, so that
\code{\link{cv_forecast}} can undo it.}
\seealso{\code{\link{cv_read}}, \code{\link{cv_unit_roots}}, \code{\link{cv_forecast}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
cv_transform(cv_us_macro(), diff = c("gdp", "prices"), start = "1984Q1")
\dontshow{\})}
}
