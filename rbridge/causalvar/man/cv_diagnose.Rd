% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_diagnose}
\alias{cv_diagnose}
\encoding{UTF-8}
\title{Run every test of a model's specification, and say what to try after each that fails}
\description{Run every test of a model's specification, and say what to try after each that fails.

The tests are the adjusted portmanteau and Edgerton-Shukur forms of \code{\link{cv_serial_test}},
\code{\link{cv_arch_test}}, \code{\link{cv_normality_test}}, and a search for a break of unknown
date (Andrews 1993):

\deqn{\max_t \; T \log \frac{\det S}{\det(S_1(t) + S_2(t))}}{max_t T log (det S) / (det(S_1(t) + S_2(t)))}

over the middle 70\% of the sample. Its p-value comes from a wild bootstrap of the whole search. A
test for which the sample is too short is left out, with the reason.}
\usage{
cv_diagnose(
  model,
  by = "system",
  draws = NULL,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
)
}
\arguments{
\item{model}{A fitted model. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will
do too.}
\item{by}{\verb{equation} adds each equation's own tests to those of the system. Choices: \verb{"system"},
\verb{"equation"}.}
\item{draws}{The draws of the break search: by default 499, or 0 if the model is so large that they would take
long. With 0 the p-value is Bonferroni's bound, which assumes stationary data.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{table}, \verb{outliers}, \verb{break_date}, \verb{advice} and \verb{skipped}. Its plot
shows the residuals and their autocorrelations.}
\references{Andrews (1993). Tests for parameter instability and structural change with unknown change point.
Econometrica 61, 821-856.

Lütkepohl (2005). New Introduction to Multiple Time Series Analysis. Springer.}
\seealso{\code{\link{cv_serial_test}}, \code{\link{cv_normality_test}}, \code{\link{cv_arch_test}}, \code{\link{cv_stability}}, \code{\link{cv_unit_roots}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_diagnose(model)
\dontshow{\})}
}
