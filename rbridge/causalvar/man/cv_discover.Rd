% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_discover}
\alias{cv_discover}
\encoding{UTF-8}
\title{Find which variables move which others within the period}
\description{Find which variables move which others within the period (Krolzig 2003, section 6.1).

The methods \verb{gets} and \verb{shape} find the causal order with the lowest

\deqn{\sum_i s(i, \{j : j \text{ comes before } i\})}{sum_i s(i, [j : j comes before i])}

and then reduce each equation from general to specific. For \verb{gets}, s is the Schwarz criterion
of the best equation that a stepwise search finds among the lags and those earlier variables, so
only zero coefficients identify the order. For \verb{shape}, it is minus twice the Student-t
log-likelihood of the residual on all of them, so only non-normal shocks do. Up to 12 variables
every order counts; beyond that a local search is used. Every method assumes no feedback within the
period and no common cause left out. So each arrow also gets its probability from
\code{\link{cv_weigh}}, which lets explanations without a direction compete.}
\usage{
cv_discover(
  model,
  method = "gets",
  tiers = NULL,
  strategy = "conservative",
  alpha = 0.05,
  lagged = FALSE,
  ...,
  impose = TRUE
)
}
\arguments{
\item{model}{The reduced form. A regressor that it excludes from an equation stays excluded. An SVAR from
\code{\link{cv_svar}} stands for the model that it identifies. A \verb{varest}, \verb{svarest},
\verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{method}{The order search by zeros, or by the shape of the shocks; the independence graph of Reale and
Tunnicliffe Wilson (2001); or the causal chain of Swanson and Granger (1997). Choices:
\verb{"gets"}, \verb{"shape"}, \verb{"graph"}, \verb{"chain"}.}
\item{tiers}{Groups of names, earliest first. A later group has no same-period effect on an earlier one, directly
or through other variables. Names left out are free.}
\item{strategy}{For \verb{gets} and \verb{shape}: the levels of the reduction, as in \code{\link{cv_gets}}. Choices:
\verb{"conservative"}, \verb{"liberal"}.}
\item{alpha}{For \verb{graph} and \verb{chain}: the level of their tests.}
\item{lagged}{For \verb{graph}: put the lags in the graph too.}
\item{impose}{FALSE keeps only the order found, and takes the full Cholesky factor of the unreduced model, as
Swanson and Granger do.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{order} and \verb{parents}, and two tables. \verb{arrows} has \verb{cause effect coef t
margin basis probability}. The margin is what the best structure without the arrow costs, in Schwarz
points. The basis is \verb{tiers}; \verb{sparsity} (a probability over 0.95); \verb{shape} (a margin
over 6, in an order that also beats a shared volatility); \verb{weak}; or \verb{tie}. \verb{rivals}
has \verb{order arrows cost change} for up to 20 other structures within 6 points.
\code{\link{cv_irf}}, \code{\link{cv_fevd}} and \code{\link{cv_arrow_support}} repeat the search in
each draw.}
\references{Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.

Reale and Tunnicliffe Wilson (2001). Identification of vector AR models with recursive structural
errors using conditional independence graphs. Statistical Methods and Applications 10, 49-65.

Swanson and Granger (1997). Impulse response functions based on a causal approach to residual
orthogonalization in vector autoregressions. Journal of the American Statistical Association 92,
357-367. Numbers of sections and equations are those of the revision of April 1996.}
\seealso{\code{\link{cv_weigh}}, \code{\link{cv_any_order}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("gdp", "unemployment", "rate")], lags = 2)
found <- cv_discover(model, tiers = list(c("gdp", "unemployment"), c("rate")))
found
\dontshow{\})}
}
