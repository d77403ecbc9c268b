% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_weigh}
\alias{cv_weigh}
\encoding{UTF-8}
\title{Give each same-period arrow a probability, against explanations that need no direction}
\description{Give each same-period arrow a probability, against explanations that need no direction.

\deqn{P(j \to i) = \sum_M P(j \to i \mid M) \, P(M \mid \text{data})}{P(j -> i) = sum_M P(j -> i | M) P(M | data)}

The models M are the sparse recursive ones of Krolzig (2003) in every admissible order, in which any
group of variables may also form a block with no direction inside; VARs without zeros; and VARs with
sparse lags and a free covariance. Each is weighed in levels and in changes. Where a model has no
direction, an arrow gets the share of admissible orders that put its cause first. So 0.5 both ways
means that the data do not tell, and 0 both ways that there is no link.

An arrow assumes that nothing is hidden or mismeasured: no prior can tell a cause from a good
measure of a hidden one. A note names any near identity, which has no direction.

Nothing is drawn, and units, means and column order do not matter. Without tiers it takes up to 9
variables with 4 lags.}
\usage{
cv_weigh(model, tiers = NULL, ...)
}
\arguments{
\item{model}{Only its data, lags, terms and weights count: it is weighed as the unrestricted VAR. A
\verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{tiers}{Groups of names, earliest first, as in \code{\link{cv_discover}}. Names left out are free.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{\verb{arrows} has \verb{cause effect probability} for every ordered pair. \verb{sure} lists the
\verb{(cause, effect)} pairs over 0.95 that the tiers do not already direct, and \verb{reasons} the
zeros that direct each. \verb{log_odds} are those of the directed families against the others, and
\verb{families} has each one's probability. \verb{plot()} draws the arrows over 0.6.}
\references{Kass and Raftery (1995). Bayes factors. Journal of the American Statistical Association 90, 773-795.

Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.}
\seealso{\code{\link{cv_discover}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("gdp", "prices", "rate", "money")], lags = 4)
cv_weigh(model)
\dontshow{\})}
}
