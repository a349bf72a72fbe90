\name{jps_plan}
\alias{jps_plan}
\alias{jps_field_sheet}
\alias{jps_ranker_copy}
\alias{jps_top_up}
\title{Plan a sample and draw its field sheet}
\description{
\code{jps_plan} gives the sample size, set size and allocation for SRS, JPS and RSS.
\code{jps_field_sheet} draws comparison sets, with blanks for the ranks and measurements.
\code{jps_ranker_copy} hides which unit is measured. \code{jps_top_up} says which ranks of an RSS to measure next.
}
\usage{
jps_plan(source, ..., sizes = NULL)
jps_field_sheet(units, n = NULL, ...)
jps_ranker_copy(sheet)
jps_top_up(source, ...)
}
\arguments{
  \item{source}{A pilot \code{\link{jps_sample}}, values, or a distribution such as \code{"normal(50, 4)"}.}
  \item{sizes}{The sizes of regions, by name, for a list of sources.}
  \item{units}{The names of all the units, or a data frame with a row for each.}
  \item{n}{How many units to measure; with \code{by}, in each group, or by the groups' names.}
  \item{sheet}{A field sheet.}
  \item{\dots}{For a plan: \code{margin} (a number, or a percent such as \code{"10\%"}), \code{budget}, or
    \code{effect} with \code{power}; \code{correlation}, the quality of the ranking from 0 to 1; \code{alternative},
    \code{groups}, \code{population_size}, \code{sampling}, \code{measuring_cost}, \code{ranking_cost}, \code{set_sizes} and \code{confidence_level}. For a sheet:
    \code{set_size}, \code{design}, \code{allocation}, \code{scheme}, \code{rankers}, \code{sampling}, \code{descending},
    \code{column} and \code{carry}. For both: \code{rank_by} and \code{by}. For a top-up: \code{n},
    \code{method} and \code{variances}.}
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
