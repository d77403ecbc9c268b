% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_dags}
\alias{cv_dags}
\encoding{UTF-8}
\title{List the DAGs that moralize to a graph}
\description{List the DAGs that moralize to a graph (Reale and Tunnicliffe Wilson 2001, sections 2 and 3).

Moralization links the parents of each variable and drops the directions, which turns a DAG into its
conditional independence graph. If no DAG gives the graph, as with a cycle that has no chord, the
candidates are those that explain all its links and imply some more.

Past 3,000 DAGs, one stands for each of the best 200 groups of equivalent ones, which are counted.
The search of a dense graph is bounded, and a note says if it was cut short.}
\usage{
cv_dags(
  source,
  lagged = FALSE,
  alpha = 0.05,
  moral = FALSE,
  edges = NULL,
  criterion = "sc",
  nobs = NULL,
  ...
)
}
\arguments{
\item{source}{A fitted model, or a correlation or covariance matrix, of up to 30 variables.}
\item{lagged}{Use a model's graph of current and past values. Arrows from the past follow time.}
\item{alpha}{The level of the graph's tests.}
\item{moral}{Let a link be explained by moralization alone. Otherwise each link is an arrow.}
\item{edges}{The graph's links, in place of the significant ones.}
\item{criterion}{What ranks the candidates. Choices: \verb{"sc"}, \verb{"hq"}, \verb{"aic"}, \verb{"deviance"}.}
\item{nobs}{The number of observations behind a matrix.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{With \verb{candidates}, best first and each as from \code{\link{cv_check_dag}}, and \verb{table},
which marks equivalent ones by their \verb{group}. \verb{plot(candidate = 2)} draws the second.}
\references{Reale and Tunnicliffe Wilson (2001). Identification of vector AR models with recursive structural
errors using conditional independence graphs. Statistical Methods and Applications 10, 49-65.}
\seealso{\code{\link{cv_independence_graph}}, \code{\link{cv_check_dag}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
model <- cv_var(cv_us_macro()[c("gdp", "consumption", "investment")], lags = 2)
cv_dags(model)
\dontshow{\})}
}
