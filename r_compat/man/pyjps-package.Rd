\name{pyjps-package}
\alias{pyjps-package}
\alias{pyjps}
\docType{package}
\title{Judgment post-stratification and ranked set sampling}
\description{
When measuring a unit is costly but ranking a few units is cheap, the ranks make the same
measurements more precise. In judgment post-stratification (JPS), you measure a random sample, and
note each unit's rank within a small comparison set. In ranked set sampling (RSS), you rank each set
first, and measure the unit of a rank that was fixed beforehand.

The statistics are computed by the Python package of the same name. Run \code{\link{jps_install}}
once to install it.
}
\section{Where to start}{
\tabular{ll}{
  \code{\link{jps_plan}} \tab whether ranking pays, and how many units to measure \cr
  \code{\link{jps_field_sheet}} \tab the comparison sets, drawn from a list or a map \cr
  \code{\link{jps_mean}} \tab a mean, total, proportion or quantile, with its interval \cr
  \code{\link{jps_domains}} \tab subgroups, their differences, and ratios \cr
  \code{\link{jps_trial}} \tab the treatments of a field trial \cr
  \code{\link{jps_diagnose}} \tab how well the ranking worked \cr
  \code{\link{jps_report}} \tab a report with the answer, its plots and a methods paragraph \cr
  \code{\link{jps_simulate}} \tab methods and designs, compared by simulation \cr
  \code{\link{jps_reproduce}} \tab the tables and figures of five papers \cr
  \code{\link{jps_app}} \tab planning, drawing and analysis in the browser
}
}
\section{Random numbers}{
\code{set.seed} makes draws, simulations and bootstraps repeatable, and so does the argument \code{seed}. Without
that argument, plans, diagnoses, rank tests and replicate weights have a fixed seed of their own.
}
\section{Errors, warnings and messages}{
An error has the class \code{pyjps_error}, and also \code{pyjps_input_error} if the input is at fault. A warning has
the class \code{pyjps_warning}. It is given once, when the result is made, and \code{summary} shows it again.
Besides its \code{message}, each has these fields, which may be empty:
\describe{
  \item{\code{place}}{The \code{row} and \code{column} of the cause, and the file or group that it lies \code{within}.}
  \item{\code{arguments}}{The arguments that the message names.}
  \item{\code{remedies}}{The ways to answer it. Each says \code{when} it applies, and has a list of \code{options} to
    pass, in which \code{NA} stands for a value that only you know. They go to the function that \code{use} names,
    or to the same function if that is \code{NULL}.}
}
Notes on how the data were read are messages, and those of class \code{pyjps_message} have the same fields.
}
\examples{
if (jps_available()) {
  set.seed(1)
  plots <- jps_draw_jps("weibull(3, 10)", n = 24, set_size = 4, ranking = 0.9)
  jps_mean(y ~ rank, plots)
}
}
