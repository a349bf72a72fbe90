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
jps_stratified(parts, sizes = NULL, ...)
jps_two_stage(parts, sizes = NULL, ..., ranks = NULL)
jps_read_two_stage(file, by, ..., sizes = NULL)
jps_draw_two_stage(population, by, n_clusters, n, ...)
}
\arguments{
  \item{parts}{A named list of samples, as from \code{\link{jps_read_groups}}.}
  \item{sizes}{Their regions' or clusters' sizes; by default each part's \code{population_size}.}
  \item{ranks}{The clusters' ranks, if they were ranked.}
  \item{file, population}{A file or data frame with a row for each measured unit, or for every unit.}
  \item{by}{Its column of clusters.}
  \item{n_clusters, n}{How many clusters to draw, and how many units in each.}
  \item{\dots}{For \code{jps_two_stage}, the clusters' \code{set_size}, \code{design} and \code{sampling};
    \code{clusters}, their number in the population; and \code{population_size}, the number of units. When
    reading or drawing, the first three have the prefix \code{cluster_}, as have \code{cluster_ranks} and
    \code{cluster_ranking}; without it they describe the units.}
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
