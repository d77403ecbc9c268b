% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_arrow_support}
\alias{cv_arrow_support}
\encoding{UTF-8}
\title{Repeat a model's search on bootstrap samples, and count each arrow}
\description{Repeat a model's search on bootstrap samples, and count each arrow.

\deqn{\text{share}(j \to i) = \frac{1}{B} \sum_{b=1}^{B} 1[j \to i \text{ in draw } b]}{share(j -> i) = 1 / B sum_(b=1)^B 1[j -> i in draw b]}

The samples are those of \code{\link{cv_irf}}'s default bands: they come from the general model, and
each breaks its ties at random. A share measures how stable the search is, and is not the chance
that the arrow is true: if the search's assumptions fail, a wrong arrow can be found every time.}
\usage{
cv_arrow_support(
  found,
  draws = 200,
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
)
}
\arguments{
\item{found}{From \code{\link{cv_discover}}, or from \code{\link{cv_gets}} of a recursive SVAR.}
\item{draws}{The number of samples. With 200, a share has a standard error of at most 0.035.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{table}: \verb{cause effect share status}. The status is \verb{found} for the model's own
arrows, and \verb{reversed} or \verb{absent} for those that only draws have.}
\references{Efron and Tibshirani (1993). An Introduction to the Bootstrap. Chapman and Hall.}
\seealso{\code{\link{cv_discover}}, \code{\link{cv_weigh}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
data <- cv_us_macro()[c("gdp", "unemployment", "rate")]
found <- cv_discover(cv_var(data, lags = 2),
  tiers = list(c("gdp", "unemployment"), c("rate")))
support <- cv_arrow_support(found, draws = 100, seed = 1)
support
\dontshow{\})}
}
