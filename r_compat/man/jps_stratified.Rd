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
jps_two_stage(parts, sizes = NULL, ..., ranks = NULL, set_size = NULL, design = "jps",
  sampling = "independent", clusters = NULL, population_size = NULL)
jps_read_two_stage(file, by, ..., sizes = NULL, clusters = NULL, cluster_ranks = NULL,
  cluster_set_size = NULL, cluster_design = "jps", cluster_sampling = "independent",
  set_size = NULL, y = NULL, ranks = NULL, design = NULL, scheme = NULL,
  sampling = NULL, population_size = NULL, rank_probabilities = NULL, layout = "auto",
  sets = NULL, rank_by = NULL, descending = NULL, unit = NULL, detection_limit = NULL,
  qualifier = NULL, na.rm = FALSE, missing = NULL, header_row = NULL, sheet = NULL,
  encoding = NULL, decimal = NULL, as_is = FALSE, boundary = NULL, cell_size = NULL,
  frame = NULL, frame_sheet = NULL, frame_header_row = NULL, frame_decimal = NULL,
  frame_encoding = NULL, frame_missing = NULL)
jps_draw_two_stage(population, by, n_clusters, n, ..., y = NULL, set_size = 1,
  design = "jps", ranking = "perfect", sampling = "independent", cluster_set_size = 1,
  cluster_design = "jps", cluster_ranking = "perfect", cluster_sampling = "independent",
  seed = NULL)
}
\arguments{
  \item{parts}{A named list of samples, as from \code{\link{jps_read_groups}}. A part may itself be stratified
    or two-stage. Each keeps its other columns.}
  \item{sizes}{Their regions' or clusters' sizes; by default each part's \code{population_size}.}
  \item{population_size}{The number of units in the whole population.}
  \item{clusters}{The number of clusters in it.}
  \item{ranks, set_size, design, sampling}{For \code{jps_two_stage}, those of the clusters. When reading or drawing
    they describe the units.}
  \item{file, population}{A file or data frame with a row for each measured unit, or for every unit.}
  \item{by, y}{Its columns of clusters and of measurements.}
  \item{n_clusters, n}{How many clusters to draw, and how many units in each.}
  % generate.py writes the usage, and the items from here to the dots.
  \item{cluster_ranks}{The column of the clusters' ranks, if they were ranked.}
  \item{cluster_set_size}{The number of clusters in each comparison set.}
  \item{cluster_design}{The design by which the clusters were ranked. The choices are \code{"jps"}, \code{"rss"}. In \code{jps_draw_two_stage}: Judgment post-stratification or ranked set sampling.}
  \item{cluster_sampling}{Whether the clusters' sets could share clusters. The choices are \code{"independent"}, \code{"without_replacement"}, \code{"superpopulation"}. In \code{jps_draw_two_stage}: Whether each set is returned before the next is drawn. The choices are \code{"independent"}, \code{"without_replacement"}.}
  \item{scheme}{For a modified RSS, its name: balanced, median, extreme, balanced_groups, double, percentile(p), l(alpha), truncation(alpha), robust_extreme(alpha).}
  \item{rank_probabilities}{In place of ranks: for each ranker, a column with the probability of each rank.}
  \item{layout}{A long table has a row for each unit. A wide one has a column for each rank, or for each set of a scheme's cycle. The choices are \code{"auto"}, \code{"long"}, \code{"wide"}.}
  \item{sets}{If the table has a row for each unit of each set, the column that names the sets. The measured unit is the row with a measurement.}
  \item{rank_by}{Covariates or scores to rank by. Their values are used too.}
  \item{descending}{Those of the covariates that fall as the measurement rises.}
  \item{unit}{If a unit has several rows, such as a laboratory's duplicates, the columns that name it. Its rows are averaged, and must agree on its rank.}
  \item{detection_limit}{The detection limit, or the column that holds it. A cell such as <0.5 gives its own.}
  \item{qualifier}{The column that marks the non-detects, by U, < or a truth value.}
  \item{na.rm}{Leave out the rows that lack a value, and say how many. They are refused otherwise. It may also be called \code{drop_incomplete}.}
  \item{missing}{Codes that stand for a missing value, such as -999 or lost. They become \code{NA} before a formula or an expression is evaluated.}
  \item{header_row}{The row that names the columns, or 0 if none does. It is otherwise found.}
  \item{sheet}{The worksheet, the object in a file of R's, or a map's layer.}
  \item{encoding}{The encoding of a text file, such as cp1252.}
  \item{decimal}{The decimal mark, if the numbers could be read in two ways. The choices are \code{"."}, \code{","}.}
  \item{as_is}{Take every row and cell as it stands, and ask nothing about a row that looks like a total or a value that looks like a code.}
  \item{boundary}{Polygons that a map is clipped to, in any coordinate system. Their columns can name groups.}
  \item{cell_size}{The side of a plot, in metres. A finer image is averaged up to cells of that size.}
  \item{frame}{The list or map of all units, with the covariates to rank by.}
  \item{frame_sheet}{The frame's worksheet, object or layer.}
  \item{frame_header_row}{The row that names the frame's columns.}
  \item{frame_decimal}{The frame's decimal mark, if it differs from the sample's. The choices are \code{"."}, \code{","}.}
  \item{frame_encoding}{The frame's encoding.}
  \item{frame_missing}{The frame's codes for a missing value, if they differ from the sample's.}
  \item{ranking}{How the sets are ranked: perfect, random, reversed, a correlation, a column of the table, or a model of a ranker. A list gives one ranker for each item, and all of them rank the same sets.}
  \item{cluster_ranking}{How the sets are ranked: perfect, random, reversed, a correlation, a column of the table, or a model of a ranker. A list gives one ranker for each item, and all of them rank the same sets.}
  \item{seed}{The seed of any random numbers: see \link{pyjps-package} for the default. It may also be called \code{rng}.}
  \item{\dots}{Any of these options under its other name, if it has one.}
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
