% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_check_structure}
\alias{cv_check_structure}
\encoding{UTF-8}
\title{Test an SVAR's zeros against independent shocks}
\description{Test an SVAR's zeros against independent shocks (Lanne, Meitz and Saikkonen 2017).

\deqn{LR = 2 (\ell_{free} - \ell_{zeros}) \, (T - m) / T}{LR = 2 (l_free - l_zeros) (T - m) / T}

Both likelihoods are those of independent Student-t shocks, on the model's residuals. Such shocks
are identified without any zeros, so even a Cholesky order can be tested. The degrees of freedom are
K squared less the model's free cells. The test has no power if two or more shocks are normal, and a
note says when they seem to be. It warns if one volatility that all shocks share fits as well as
their independence.}
\usage{
cv_check_structure(model, ...)
}
\arguments{
\item{model}{A recursive, discovered or reduced SVAR, or one with fixed cells in \verb{a}, \verb{b} or
\verb{long_run}. A \verb{varest}, \verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest}
will do too.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With three parts. \verb{independence}: that the model's shocks are independent, and not merely
uncorrelated. \verb{premise}: the same for the shocks found without zeros, on which the test relies.
\verb{identification}: that two or more of those are normal.}
\references{Lanne, Meitz and Saikkonen (2017). Identification and estimation of non-Gaussian structural vector
autoregressions. Journal of Econometrics 196, 288-304.}
\seealso{\code{\link{cv_svar}}, \code{\link{cv_discover}}, \code{\link{cv_weigh}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_check_structure(cv_svar(model, order = c("rate", "unemployment")))
\dontshow{\})}
}
