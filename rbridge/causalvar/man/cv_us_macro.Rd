% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_us_macro}
\alias{cv_us_macro}
\encoding{UTF-8}
\title{Quarterly US data, 1959Q1 to 2009Q3, from statsmodels}
\description{Quarterly US data, 1959Q1 to 2009Q3, from statsmodels (sources: FRED and the BLS).}
\usage{
cv_us_macro(...)
}
\arguments{
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{\verb{unemployment} and the three-month bill \verb{rate} in percent; real \verb{gdp},
\verb{consumption} and \verb{investment}, consumer \verb{prices} and \verb{money} (M1) as 100 times
their logs.}
\seealso{\link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
head(cv_us_macro())
\dontshow{\})}
}
