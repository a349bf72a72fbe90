\name{pyjps-methods}
\alias{pyjps-methods}
\alias{jps_plot_efficiency}
\title{Print, extract and plot results}
\description{
Estimates, tests, comparisons and distribution functions have \code{print}, \code{coef}, \code{confint},
\code{as.data.frame} and \code{plot} methods, which need no Python and so work after \code{readRDS}. \code{confint}
returns the interval that was computed, and refuses another level. Samples, diagnoses, plans and
studies can be plotted too.

\code{jps_plot_efficiency} draws a curve for each method from rows of \code{\link{jps_simulate}}.
}
\usage{
jps_plot_efficiency(table, x = "n", by = "method", ...)
}
\arguments{
  \item{table}{A data frame with a column \code{efficiency}.}
  \item{x, by}{The columns for the horizontal axis, and for the curves.}
  \item{\dots}{Passed to \code{plot}.}
}
\value{
The table, invisibly.
}
\examples{
if (jps_available()) {
  set.seed(1)
  s <- jps_draw_jps("normal(50, 4)", n = 30, set_size = 4, ranking = 0.9)
  e <- jps_mean(s)
  plot(jps_compare(s))
  confint(e)
}
}
