% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_serial_test}
\alias{cv_serial_test}
\encoding{UTF-8}
\title{Test for autocorrelation in the residuals}
\description{Test for autocorrelation in the residuals (Lütkepohl 2005).

With the residuals' autocovariances \eqn{C_i}{C_i}, the portmanteau statistic is

\deqn{Q = T \sum_{i=1}^h \mathrm{tr}(C_i' C_0^{-1} C_i C_0^{-1})}{Q = T sum_(i=1)^h tr(C_i' C_0^(-1) C_i C_0^(-1))}

on \eqn{K^2 h}{K^2 h} degrees of freedom, less the estimated coefficients of lagged variables. The
LM tests add h lags of all residuals to each equation.}
\usage{
cv_serial_test(model, lags = NULL, kind = "portmanteau", ...)
}
\arguments{
\item{model}{A fitted model. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will
do too.}
\item{lags}{The order h. By default 16 for the portmanteau tests (twice the model's lags if it has 16 or more)
and 5 for the LM tests, or fewer if the sample is too short.}
\item{kind}{\verb{adjusted} corrects the portmanteau test for small samples. \verb{bg} is the LM test of Breusch
and Godfrey, and \verb{es} its F form, whose size is the most accurate. Choices:
\verb{"portmanteau"}, \verb{"adjusted"}, \verb{"bg"}, \verb{"es"}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{The \verb{parts} of an LM test are F tests of each equation against its own lagged residuals.}
\references{Breusch (1978). Testing for autocorrelation in dynamic linear models. Australian Economic Papers 17,
334-355.

Edgerton and Shukur (1999). Testing autocorrelation in a system perspective. Econometric Reviews 18.

Godfrey (1978). Testing for higher order serial correlation in regression equations when the
regressors include lagged dependent variables. Econometrica 46.

Lütkepohl (2005). New Introduction to Multiple Time Series Analysis. Springer.}
\seealso{\code{\link{cv_diagnose}}, \code{\link{cv_arch_test}}, \code{\link{cv_select_lags}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 1)
cv_serial_test(model, 4, kind = "es")
\dontshow{\})}
}
