% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_each_unit}
\alias{cv_each_unit}
\encoding{UTF-8}
\title{Make a panel's model again for each unit alone, and test whether one model serves all}
\description{Make a panel's model again for each unit alone, and test whether one model serves all.

\deqn{y_{it} = c_i + A_{i1} y_{i,t-1} + \dots + A_{ip} y_{i,t-p} + u_{it}}{y_it = c_i + A_i1 y_(i,t-1) + ... + A_ip y_(i,t-p) + u_it}

If the units' dynamics differ, the pooled model does not estimate their mean, however long the
sample. The mean of the units' own responses does (Pesaran and Smith 1995), and \code{\link{cv_irf}}
gives it as \verb{mean}. With time effects, each unit's variables are deviations from those. A unit
that cannot have a model of its own is left out, with a warning.}
\usage{
cv_each_unit(model, ...)
}
\arguments{
\item{model}{A model that was fitted with \verb{by}. A \verb{varest}, \verb{svarest}, \verb{ca.jo},
\verb{vec2var} or \verb{svecest} will do too.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{A model for each unit, and \verb{poolability}: the Test that all units have the same lag matrices,
each with its own constant, other terms and covariance.}
\references{Pesaran and Smith (1995). Estimating long-run relationships from dynamic heterogeneous panels.
Journal of Econometrics 68, 79-113.

Swamy (1970). Efficient inference in a random coefficient regression model. Econometrica 38,
311-323.}
\seealso{\code{\link{cv_var}}, \code{\link{cv_irf}}, \code{\link{cv_refit}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
truth <- cv_var_process(rbind(c(0.5, 0), c(0.2, 0.4)), names = c("x", "y"))
long <- lapply(1:4, function(j) cbind(cv_simulate(truth, 80, seed = j), firm = j))
units <- cv_each_unit(cv_var(do.call(rbind, long), 1, by = "firm"))
cv_irf(units, 8, draws = 200, seed = 1)$mean
\dontshow{\})}
}
