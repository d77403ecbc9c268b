% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_historical_decomposition}
\alias{cv_historical_decomposition}
\encoding{UTF-8}
\title{Split each observation among the shocks up to its date}
\description{Split each observation among the shocks up to its date (Kilian and Lütkepohl 2017).

\deqn{y_{it} = b_{it} + \sum_j \sum_{s=0}^{t-1} \Psi_s[i, j] \, e_{j, t-s}}{y_it = b_it + sum_j sum_(s=0)^(t-1) Psi_s[i, j] e_(j, t-s)}

The baseline b is the path that the first rows, the deterministic terms and the exogenous variables
would have made without any shock.}
\usage{
cv_historical_decomposition(
  model,
  ...,
  cumulative = FALSE,
  level = 0.68,
  draws = 0,
  seed = NULL,
  workers = NULL,
  progress = NULL
)
}
\arguments{
\item{model}{The model. Without identified shocks, the Cholesky factor in column order is used. A \verb{varest},
\verb{svarest}, \verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{cumulative}{Decompose the level of a differenced variable, as its change since the first row fitted: of all, or
of those named.}
\item{level}{The coverage of the band for each contribution.}
\item{draws}{How many draws of the parameters, as in \code{\link{cv_irf}}, each of which decomposes the real data
anew. 0 gives no bands, but that a model from \code{\link{cv_sign_svar}} then uses its own draws.}
\item{seed, workers, progress}{As in \code{\link{cv_irf}}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{contributions}, \verb{[t, variable, shock]}, and \verb{baseline}, a dated table, which
add up to the data. Shocks that are not identified come last, together, as \verb{other}.
\verb{lower} and \verb{upper} are the bands, which a plot of one shock a panel shows. \verb{plot}
and \verb{as.data.frame} take \verb{shock} and \verb{response}; \verb{plot} also takes
\verb{labels}, \verb{start}, \verb{end}, \verb{split} for one panel a shock, and \verb{exog} to show
the exogenous columns' parts too; in a panel, \verb{unit}.}
\references{Kilian and Lütkepohl (2017). Structural Vector Autoregressive Analysis. Cambridge University Press.}
\seealso{\code{\link{cv_irf}}, \code{\link{cv_fevd}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_historical_decomposition(model)
\dontshow{\})}
}
