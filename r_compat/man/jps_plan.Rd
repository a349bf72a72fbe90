\name{jps_plan}
\alias{jps_plan}
\alias{jps_field_sheet}
\title{Plan a sample and draw its field sheet}
\description{
\code{jps_plan} gives the sample size, set size and allocation for SRS, JPS and RSS.
\code{jps_field_sheet} draws comparison sets, with blanks for the ranks and measurements.
}
\usage{
jps_plan(source, ...)
jps_field_sheet(units, ...)
}
\arguments{
  \item{source}{A pilot \code{\link{jps_sample}}, values, or a distribution such as \code{"normal(50, 4)"}.}
  \item{units}{The names of all the units.}
  \item{\dots}{For a plan: \code{margin} (a number, or a percent such as \code{"10\%"}), \code{budget}, or
    \code{effect} with \code{power}; \code{correlation}, the quality of the ranking from 0 to 1; \code{alternative},
    \code{groups}, \code{population_size}, \code{sampling}, \code{measuring_cost}, \code{ranking_cost}, \code{set_sizes} and \code{confidence_level}. For a sheet: \code{n},
    \code{set_size}, \code{design}, \code{allocation}, \code{rankers} and \code{sampling}.}
}
\value{
A list whose \code{table} has the best choice for each design; or the sheet, as a data frame.
}
\examples{
if (jps_available()) {
  print(jps_plan("normal(50, 4)", correlation = 0.8, margin = 1,
                 measuring_cost = 20, ranking_cost = 1))
  jps_field_sheet(1:100, n = 6, set_size = 3)
}
}
