\name{jps_stratified}
\alias{jps_stratified}
\alias{jps_two_stage}
\alias{jps_read_two_stage}
\alias{jps_draw_two_stage}
\title{Stratified and two-stage samples}
\description{
Ranked samples within regions of known size, or within a sample of clusters. Pass the result to
\code{\link{jps_mean}}, \code{jps_total} or \code{jps_proportion}; a stratified one also to
\code{jps_quantile} and \code{\link{jps_cdf}}.
}
\usage{
jps_stratified(parts, sizes = NULL, ..., population_size = "sum")
jps_two_stage(parts, sizes = NULL, ..., ranks = NULL, set_size = NULL,
  design = "jps", sampling = "independent", clusters = NULL, population_size = NULL)
jps_read_two_stage(file, by, ..., set_size = NULL, sizes = NULL, clusters = NULL,
  cluster_ranks = NULL, cluster_set_size = NULL)
jps_draw_two_stage(population, by, n_clusters, n, ..., y = NULL, set_size = 1,
  cluster_set_size = 1)
}
\arguments{
  \item{parts}{A named list of samples, as from \code{\link{jps_read_groups}}. A part may itself be stratified
    or two-stage. Each keeps its other columns.}
  \item{sizes}{Their regions' or clusters' sizes; by default each part's \code{population_size}.}
  \item{population_size}{The number of units in the whole population.}
  \item{clusters}{The number of clusters in it.}
  \item{ranks, set_size, design, sampling}{For \code{jps_two_stage}, those of the clusters. When reading or drawing
    they describe the units.}
  \item{cluster_ranks, cluster_set_size}{The column of the clusters' ranks, and their set size.}
  \item{file, population}{A file or data frame with a row for each measured unit, or for every unit.}
  \item{by, y}{Its columns of clusters and of measurements.}
  \item{n_clusters, n}{How many clusters to draw, and how many units in each.}
  \item{\dots}{When reading or drawing: \code{cluster_design}, \code{cluster_sampling} and \code{cluster_ranking};
    and the like for the units, without that prefix.}
}
\value{
A list of class \code{pyjps_composite}, with \code{parts} and \code{sizes}.
}
\examples{
if (jps_available()) {
  set.seed(1)
  parts <- list(north = jps_draw_jps("normal(50, 4)", n = 20, set_size = 4),
                south = jps_draw_rss("normal(40, 4)", n = 12, set_size = 3))
  jps_mean(jps_stratified(parts, c(north = 600, south = 400)))
}
}
