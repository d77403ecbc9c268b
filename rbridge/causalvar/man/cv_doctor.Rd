\name{cv_doctor}
\alias{cv_doctor}
\alias{cv_install}
\title{Set up and examine the Python core}
\description{
The package uses the first of these: the Python that \pkg{reticulate} has already started; the one
in \env{RETICULATE_PYTHON}; the one that ran \command{causalvar install-r}; the one that
\code{cv_install()} made; and the one beside a \command{causalvar} command on the \env{PATH}.

\code{cv_doctor()} says what is wrong, if anything, and how to mend it. \code{cv_install()} makes a
private Python environment and installs the core in it.
}
\usage{
cv_doctor()

cv_install(source, python = Sys.which("python3"))
}
\arguments{
\item{source}{The folder of causalvar's source code, its wheel, or its \code{git+} address.}
\item{python}{A Python of version 3.11 or later.}
}
\value{Invisibly, whether all is well, or the path of the new Python.}
\examples{
cv_doctor()
}
