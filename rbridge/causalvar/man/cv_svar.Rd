% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_svar}
\alias{cv_svar}
\encoding{UTF-8}
\title{Identify a model's shocks, by one scheme}
\description{Identify a model's shocks, by one scheme (Krolzig 2003, equations 5 to 8).

\deqn{A u_t = B e_t, \qquad E[e_t e_t'] = I}{A u_t = B e_t, E[e_t e_t'] = I}

The errors u are the model's own, and its coefficients stay as they are. Fixed cells are imposed by
maximum likelihood on \verb{sigma}, after a check of the order and rank conditions. Each shock
raises its own variable on impact, or in the long run if \verb{long_run} alone identifies a model
without cointegration. Bootstrap draws are identified again, by the same rules.}
\usage{
cv_svar(
  model,
  order = NULL,
  parents = NULL,
  a = NULL,
  b = NULL,
  long_run = NULL,
  independent = FALSE,
  volatility = NULL,
  ...
)
}
\arguments{
\item{model}{The model. An SVAR is identified anew from its reduced form. A \verb{varest}, \verb{svarest},
\verb{ca.jo}, \verb{vec2var} or \verb{svecest} will do too.}
\item{order}{A Cholesky order: no variable moves an earlier one within the period. If no scheme is given, the
order of the columns is assumed.}
\item{parents}{Each variable's same-period causes, as in \verb{list(y = c("x"))}, without cycles.}
\item{a}{A, with NA or NULL for a free cell. A table's rows and columns are matched to the variables by name.
By default the identity.}
\item{b}{B, written in the same way. By default the identity, or all free with \verb{long_run}.}
\item{long_run}{The long-run effects of the shocks (columns) on the variables (rows): the sum of the responses in a
stable model, and their limit in a VECM. TRUE makes it lower triangular (Blanchard and Quah 1989).
It may come with \verb{b}.}
\item{independent}{Use no zeros, but independent Student-t shocks (Lanne, Meitz and Saikkonen 2017). At most one may be
normal.}
\item{volatility}{Use no zeros, but a change in the shocks' variances (Rigobon 2003). The date is the first row of the
second regime. The variances must change by different ratios.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{impact}, \verb{shocks} and \verb{overid}, the likelihood-ratio test of the restrictions
on the coefficients and on the shocks. A recursive scheme adds \verb{order} and \verb{parents}.
Fixed cells add \verb{a}, \verb{b}, \verb{a_stderr} and \verb{b_stderr}, and \verb{long_run} and
\verb{long_run_stderr} if it was restricted. \verb{independent} adds \verb{tails} and the Test
\verb{independence}, \verb{volatility} adds \verb{variance_ratios}, and both add the Test
\verb{identification}.}
\references{Blanchard and Quah (1989). The dynamic effects of aggregate demand and supply disturbances. American
Economic Review 79, 655-673.

Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.

Lanne, Meitz and Saikkonen (2017). Identification and estimation of non-Gaussian structural vector
autoregressions. Journal of Econometrics 196, 288-304.

Rigobon (2003). Identification through heteroskedasticity. Review of Economics and Statistics 85,
777-792.}
\seealso{\code{\link{cv_any_order}}, \code{\link{cv_proxy_svar}}, \code{\link{cv_sign_svar}}, \code{\link{cv_discover}}, \code{\link{cv_irf}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)
cv_svar(model, order = c("rate", "unemployment"))
cv_svar(model, long_run = TRUE)
\dontshow{\})}
}
