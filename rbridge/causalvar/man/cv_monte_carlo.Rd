% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_monte_carlo}
\alias{cv_monte_carlo}
\encoding{UTF-8}
\title{Replay a model's recipe on samples from a known truth}
\description{Replay a model's recipe on samples from a known truth (Krolzig 2003, section 4).

Each sample is treated as real data, diagnostics and all, with the lags and rank of \verb{like}. Its
regressors are compared with the truth's: in the structural equations if \verb{like.coef} holds
those, and otherwise in the reduced form. Regressors that the recipe keeps by rule, such as the
constant by default, are not counted. For the responses (equations 18 to 22),

\deqn{\mathrm{MSE} = \mathrm{Bias}^2 + \mathrm{Var}}{MSE = Bias^2 + Var}

is set against that of the unrestricted VAR with the same lags and the true identification.}
\usage{
cv_monte_carlo(
  truth,
  like,
  nobs,
  draws = 1000,
  horizon = 12,
  orthogonal = TRUE,
  shocks = "normal",
  seed = NULL,
  workers = NULL,
  progress = NULL,
  ...
)
}
\arguments{
\item{truth}{What the samples come from; see \code{\link{cv_simulate}}.}
\item{like}{A model made by the steps to be tried. Its variables are matched with the truth's by name, or by
position if they share no name.}
\item{nobs}{The rows that each model is fitted to, after its lags.}
\item{draws}{The number of samples.}
\item{horizon}{The last horizon of the responses; the first is 0.}
\item{orthogonal}{If FALSE, the responses to a unit change in each reduced-form error.}
\item{shocks}{The distribution of the shocks, as in \code{\link{cv_simulate}}. Choices: \verb{"normal"},
\verb{"residual"}.}
\item{seed}{By default it is drawn from R's generator, so \verb{set.seed()} governs the draws.}
\item{workers}{The number of threads; by default all cores.}
\item{progress}{By default a bar appears in an interactive session after a second.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{\verb{table} has, by equation, the share of samples in which exactly the true regressors are
\verb{found}; \verb{size} and \verb{power}, the shares of irrelevant and of relevant regressors that
are kept; the shares of samples with an \verb{extra} one and with one \verb{missed}; and, for a
structural model, the share with the true same-period \verb{parents}. \verb{found} is the share with
every equation right, and \verb{retained} has each coefficient's share. \verb{errors} has
\verb{bias2}, \verb{variance} and \verb{mse}, and \verb{relative_mse} is the last over the
unrestricted VAR's. \verb{true}, \verb{mean}, \verb{lower} and \verb{upper} (5\% and 95\%) and
\verb{mse} are \verb{[horizon, response, shock]}, in the data's units. \verb{draw_count} counts the
samples on which the recipe did not fail. \verb{plot} draws the mean and the 90\% range, or with
\verb{measure} one of \verb{"bias2"}, \verb{"variance"} and \verb{"mse"} by horizon; \verb{beside}
maps labels to other experiments on the same truth (the paper's figures 1 to 4).}
\references{Krolzig (2003). General-to-specific model selection procedures for structural vector
autoregressions. Working paper, Oxford University, version of March 2003.}
\seealso{\code{\link{cv_simulate}}, \code{\link{cv_var_process}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 3)
truth <- cv_restrict(model, threshold = 3)
experiment <- cv_monte_carlo(truth, cv_restrict(model), nobs = 200, draws = 50, seed = 1)
experiment
\dontshow{\})}
}
