\name{as_varest}
\alias{as_varest}
\alias{as_svarest}
\alias{as_vec2var}
\alias{as_varirf}
\title{Results as objects of vars}
\description{
Genuine \code{varest}, \code{svarest}, \code{vec2var} and \code{varirf} objects, on which \code{vars::irf()},
\code{vars::fevd()}, \code{predict()} and \code{plot()} work wherever they do on the objects that
\pkg{vars} makes. Names are made syntactic, as \pkg{vars} requires.
}
\usage{
as_varest(model)

as_svarest(model)

as_vec2var(model)

as_varirf(responses)
}
\arguments{
\item{model}{A model with at least two variables and one lag. \code{as_varest()} gives its reduced
form, and refuses a weighted model or a VECM, whose covariance \pkg{vars} would change.
\code{as_vec2var()} takes a VECM; its \code{$vecm} is the \code{ca.jo} object. None takes a model
with excluded dates or several units.}
\item{responses}{What \code{\link{cv_irf}} returned.}
}
\details{
The bootstrap of \pkg{vars} works on these objects. Each draw keeps the model's restrictions, but
\strong{holds any selection fixed}: its bands ignore the search, and are too narrow for a model from
\code{\link{cv_discover}} or \code{\link{cv_gets}}. For bands that include the search, use
\code{as_varirf(cv_irf(model))}. The exception is a restricted VECM, whose restrictions
\pkg{vars} drops in its draws; \code{as_vec2var()} warns of that.
}
\value{An object of the class in the function's name.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
found <- cv_discover(cv_var(vars::Canada, lags = 2))
vars::fevd(as_svarest(found), n.ahead = 4)$U
\dontshow{\})}
}
