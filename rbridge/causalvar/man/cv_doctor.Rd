\name{cv_doctor}
\alias{cv_doctor}
\alias{cv_install}
\title{Set up and examine the Python core}
\description{
The work is done in Python, and usually there is nothing to set up. The package uses the first of:
\enumerate{
\item the Python that you chose, by \code{reticulate::use_python()}, \code{use_virtualenv()} or
\env{RETICULATE_PYTHON}, or that \pkg{reticulate} has already started;
\item one that has the core: the one that ran \command{causalvar install-r}, the one that
\code{cv_install()} made, or the one beside a \command{causalvar} command on the \env{PATH};
\item one that \pkg{reticulate} fetches on first use, with the core from the very commit that this
package was installed from. Later sessions use that copy, with no network, for as long as
\pkg{reticulate} keeps it in its cache.
}

\code{cv_install()} makes an environment outside any cache, which needs no network. It replaces an
earlier one only after a model has been fitted and cross-checked in it. \code{cv_doctor()} runs that same
trial, and says what is wrong and how to mend it.
}
\usage{
cv_doctor()

cv_install(source, python = Sys.which("python3"))
}
\arguments{
\item{source}{The folder of causalvar's source code, its wheel, or its \code{git+} address. By
default, where this package came from.}
\item{python}{A Python of version 3.11 or later, with a shared library. By default the first such
that is found.}
}
\value{Invisibly, whether all is well, or the path of the new Python.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
cv_doctor()
\dontshow{\})}
}
