\name{jps_simulate}
\alias{jps_draw_jps}
\alias{jps_draw_rss}
\alias{jps_simulate}
\alias{jps_dell_clutter}
\alias{jps_mixture}
\alias{jps_concomitant}
\alias{jps_within_tolerance}
\title{Draw samples and compare methods by simulation}
\description{
\code{set.seed} makes the draws repeatable.
}
\usage{
jps_draw_jps(population, ...)
jps_draw_rss(population, ...)
jps_simulate(population, ..., p = NULL, methods = NULL, workers = 1)
jps_dell_clutter(correlation)
jps_mixture(perfect_share)
jps_concomitant(column)
jps_within_tolerance(tolerance)
}
\arguments{
  \item{population}{Values, a data frame, or a distribution such as \code{"gamma(5)"}.}
  \item{\dots}{\code{n}, \code{set_size}, \code{allocation} or \code{scheme} (RSS), \code{y} (the frame's column), \code{sampling},
    \code{population_size}, and \code{ranking}: \code{"perfect"}, \code{"random"}, \code{"reversed"}, a correlation, a
    column's name, one of the four models here, or a list with one for each simulated ranker.
    For a simulation also \code{replicates}, \code{design}, \code{target}, \code{at}, \code{against}, \code{coverage} and \code{interval}.}
  \item{p}{The levels, if the target is \code{"quantile"}.}
  \item{methods}{Names of methods, or a list that may hold functions of a sample.}
  \item{workers}{How many cores to use. The result does not depend on it.}
  \item{correlation}{Of the value with what the ranker perceives.}
  \item{perfect_share}{The share of sets ranked perfectly; the rest are ranked at random.}
  \item{column}{The column to rank by.}
  \item{tolerance}{Units this close to the measured one are declared tied.}
}
\value{
A \code{\link{jps_sample}}; or a data frame of bias, MSE and efficiency with their Monte Carlo errors.
}
\examples{
if (jps_available()) {
  set.seed(1)
  jps_simulate("normal", n = 20, set_size = 5, ranking = jps_mixture(0.8),
               methods = c("auto", "standard"), replicates = 2000)
}
}
