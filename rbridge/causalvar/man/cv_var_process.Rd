% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_var_process}
\alias{cv_var_process}
\encoding{UTF-8}
\title{Describe a known VAR, to simulate from or to compare estimates with}
\description{Describe a known VAR, to simulate from or to compare estimates with (Krolzig, equation 1).

\deqn{y_t = c + A_1 y_{t-1} + \dots + A_p y_{t-p} + B e_t, \qquad e_t \sim N(0, I)}{y_t = c + A_1 y_(t-1) + ... + A_p y_(t-p) + B e_t, e_t ~ N(0, I)}}
\usage{
cv_var_process(lag_matrices, impact = NULL, const = NULL, names = NULL, ...)
}
\arguments{
\item{lag_matrices}{\verb{[lag, equation, variable]}, a list of matrices, or one matrix for a VAR(1).}
\item{impact}{B, variables by shocks. By default the identity. A table is matched by its labels, if they are the
names.}
\item{const}{The intercepts, matched in the same way. By default zero.}
\item{names}{By default the labels of the rows of \verb{impact}, or else \verb{y1}, \verb{y2} and so on.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{lag_matrices}, \verb{impact}, \verb{const}, \verb{sigma} and \verb{roots}.
\code{\link{cv_irf}}, \code{\link{cv_fevd}}, \code{\link{cv_simulate}} and
\code{\link{cv_monte_carlo}} take it.}
\references{Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.}
\seealso{\code{\link{cv_simulate}}, \code{\link{cv_monte_carlo}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
truth <- cv_var_process(rbind(c(0.5, 0.0), c(0.2, 0.4)), names = c("x", "y"))
truth
\dontshow{\})}
}
