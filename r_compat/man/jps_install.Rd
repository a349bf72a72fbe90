\name{jps_install}
\alias{jps_install}
\alias{jps_available}
\alias{jps_doctor}
\title{Set up the Python half}
\description{
pyjps does its work in Python. It uses the one that \code{RETICULATE_PYTHON} names; or else the
environment that \code{jps_install} makes; or else the one beside the \code{pyjps} command.
}
\usage{
jps_install(source, python = Sys.which("python3"), envname = "r-pyjps")
jps_available()
jps_doctor()
}
\arguments{
  \item{source}{The folder of the pyjps checkout, or a wheel built from it.}
  \item{python}{Python 3.11 or later.}
  \item{envname}{The name or path of the virtual environment.}
}
\value{
\code{jps_available} says whether the Python half works. \code{jps_doctor} gives a table of the optional parts.
}
\examples{
if (jps_available()) {
  jps_doctor()
}
}
