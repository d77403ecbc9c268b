% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_read}
\alias{cv_read}
\encoding{UTF-8}
\title{Read time series from text, workbooks, and R, Stata, Parquet, JMulTi or gretl files}
\description{Read time series from text, workbooks, and R, Stata, Parquet, JMulTi or gretl files.

The format, the layout, and the spelling of dates and numbers are found from the content. What is
truly ambiguous is never guessed: the error names the option below that settles it.}
\usage{
cv_read(
  path,
  columns = NULL,
  sheet = NULL,
  date = NULL,
  table = NULL,
  frequency = NULL,
  dayfirst = NULL,
  decimal = NULL,
  separator = NULL,
  encoding = NULL,
  fred_codes = FALSE,
  ...,
  missing = NULL,
  header = NULL,
  by = NULL,
  origin = NULL
)
}
\arguments{
\item{path}{The file, which may be compressed.}
\item{columns}{The columns to keep, in this order. Case and spaces need not match.}
\item{sheet}{A workbook's sheet, by name or by number from 1. Needed only if several hold tables. Also a file in
an archive, or an object in an R file.}
\item{date}{The column of dates, or those of the year and the quarter or month. \verb{"none"} reads the rows
without dates.}
\item{table}{Which of several tables in one file or sheet, from 1.}
\item{frequency}{Which rows or table to take from a file with several frequencies. Nothing is aggregated. Choices:
\verb{"annual"}, \verb{"half-yearly"}, \verb{"quarterly"}, \verb{"monthly"}, \verb{"weekly"},
\verb{"daily"}.}
\item{dayfirst}{Whether 01/02/2024 is the first of February, if the other dates leave that open.}
\item{decimal}{The decimal mark, if the numbers leave that open. Choices: \verb{"."}, \verb{","}.}
\item{separator}{What parts the fields of a text file: one character, \verb{"tab"} or \verb{"space"}.}
\item{encoding}{The encoding of a text file, such as \verb{"cp1250"}.}
\item{fred_codes}{Apply the transformation codes of a FRED-MD or FRED-QD file (McCracken and Ng 2016).}
\item{missing}{The numbers or words that stand for a missing value, such as \verb{-999}, beside the usual marks. A
named list gives each column its own numbers.}
\item{header}{The line that holds the names, from 1, or several whose words are joined.}
\item{by}{The column that names the unit in a long table. It is kept as text, and the rows stay stacked, for a
model's \verb{by}. By default the units are put side by side.}
\item{origin}{The day from which dates that are numbers count days or seconds, such as \verb{"1960-01-01"}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{Floats, oldest row first, with NA for missing values. Regular dates are a PeriodIndex, and trading
days dates. \verb{attr(x, "notes")} says what was skipped or assumed.}
\references{McCracken and Ng (2016). FRED-MD: a monthly database for macroeconomic research. Journal of Business
and Economic Statistics 34, 574-589.}
\seealso{\code{\link{cv_transform}}, \code{\link{cv_var}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
file <- tempfile(fileext = ".csv")
writeLines(c("quarter;gdp", "Q1 2020;1,5", "Q2 2020;-8,25", "Q3 2020;7,5"), file)
cv_read(file)
\dontshow{\})}
}
