% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_max_share}
\alias{cv_max_share}
\encoding{UTF-8}
\title{Identify the shock that explains most of one variable's forecast error variance}
\description{Identify the shock that explains most of one variable's forecast error variance.

\deqn{\max_{q'q = 1} \; q' \Big( \sum_{h < H} (C_h L)_i' (C_h L)_i \Big) q}{max_(q'q = 1) q' (sum_(h < H) (C_h L)_i' (C_h L)_i ) q}

C are the moving-average matrices, L is the Cholesky factor of \verb{sigma}, and i is the target.
The impact is L q, whatever the order of the variables. It is signed so that the target's responses
over those steps add up to a rise. The shock is a statistical summary, and may mix several economic
ones.}
\usage{
cv_max_share(model, target, steps, cumulative = FALSE, ...)
}
\arguments{
\item{model}{The reduced form. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest}
will do too.}
\item{target}{The variable to explain. The shock is named after it.}
\item{steps}{H, the forecast's length, as in \code{\link{cv_fevd}}: horizons 0 to H - 1.}
\item{cumulative}{Explain the level of a differenced target.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{An SVAR with one shock, and its \verb{share}. Each draw of \code{\link{cv_irf}} or
\code{\link{cv_fevd}} finds it anew.}
\references{Kilian and Lütkepohl (2017). Structural Vector Autoregressive Analysis. Cambridge University Press.}
\seealso{\code{\link{cv_fevd}}, \code{\link{cv_sign_svar}}, \code{\link{cv_svar}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_max_share(model, "unemployment", 20)
\dontshow{\})}
}
