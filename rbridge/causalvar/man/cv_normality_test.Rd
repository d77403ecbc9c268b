% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_normality_test}
\alias{cv_normality_test}
\encoding{UTF-8}
\title{Test the residuals' skewness and kurtosis}
\description{Test the residuals' skewness and kurtosis (Lütkepohl 2005).

The demeaned residuals are standardised by the Cholesky factor of their covariance. With their third
and fourth moments,

\deqn{T \sum_k m_{3k}^2 / 6 + T \sum_k (m_{4k} - 3)^2 / 24}{T sum_k m_3k^2 / 6 + T sum_k (m_4k - 3)^2 / 24}

is chi-square on 2K degrees of freedom. As in \verb{vars}, it depends on the order of the columns;
the tests of single variables do not.}
\usage{
cv_normality_test(model, ...)
}
\arguments{
\item{model}{A fitted model. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will
do too.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{Its \verb{parts} are \verb{skewness}, \verb{kurtosis} and the test of each variable's residuals.}
\references{Jarque and Bera (1987). A test for normality of observations and regression residuals. International
Statistical Review 55, 163-172.

Lütkepohl (2005). New Introduction to Multiple Time Series Analysis. Springer.}
\seealso{\code{\link{cv_diagnose}}, \code{\link{cv_serial_test}}, \code{\link{cv_arch_test}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_normality_test(model)
\dontshow{\})}
}
