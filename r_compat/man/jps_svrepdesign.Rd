\name{jps_svrepdesign}
\alias{jps_svrepdesign}
\alias{jps_replicate_weights}
\title{Weights and replicates for the package survey}
\description{
With these, \code{svyglm}, \code{svyby} and the rest of the package survey respect a ranked design.
}
\usage{
jps_svrepdesign(y, data = NULL, set_size = NULL, ..., subset = NULL, method = "auto",
  empty = NULL, ordered = NULL, reduced_size = NULL, jackknife = NULL, seed = NULL,
  design = NULL, sampling = NULL, population_size = NULL, na.rm = FALSE, ranks = NULL)
jps_replicate_weights(y, data = NULL, set_size = NULL, ..., subset = NULL,
  method = "auto", empty = NULL, ordered = NULL, reduced_size = NULL, jackknife = NULL,
  seed = NULL, design = NULL, sampling = NULL, population_size = NULL, na.rm = FALSE,
  ranks = NULL)
}
\arguments{
  \item{y, data, set_size, ranks, subset}{The sample: see \code{\link{jps_sample}}.}
  % generate.py writes the usage, and the items from here to the dots.
  \item{method}{The estimator. The default suits the design; for a subgroup or another column it is calibrated, and only a weighted mean applies. The choices are \code{"auto"}, \code{"covariate"}, \code{"ranks"}, \code{"srs"}, \code{"standard"}, \code{"isotonic"}, \code{"restricted"}, \code{"reduced"}, \code{"equal_weight"}, \code{"precision_weight"}, \code{"agreement"}, \code{"min_variance"}, \code{"frey_feeman"}, \code{"moment"}, \code{"likelihood"}, \code{"symmetric"}, \code{"calibrated"}.}
  \item{empty}{How the isotonic method fills an empty rank. The default is average. The choices are \code{"average"}, \code{"below"}, \code{"above"}.}
  \item{ordered}{Add stochastic order to the constraints of the restricted method.}
  \item{reduced_size}{The smaller set size of the reduced method.}
  \item{jackknife}{The jackknife's factor in the methods that combine rankers. The default is usual. The choices are \code{"usual"}, \code{"ozturk_kravchuk"}.}
  \item{seed}{The seed of any random numbers: see \link{pyjps-package} for the default. It may also be called \code{rng}.}
  \item{design}{With jps the units were chosen at random, and then ranked; with rss they were chosen by their ranks. The default is jps, or rss for a table with a column for each rank. The choices are \code{"jps"}, \code{"rss"}.}
  \item{sampling}{Whether sets could share units. By default they were drawn independently. The choices are \code{"independent"}, \code{"without_replacement"}, \code{"superpopulation"}.}
  \item{population_size}{How many units the population has.}
  \item{na.rm}{Leave out the rows that lack a value, and say how many. They are refused otherwise. It may also be called \code{drop_incomplete}.}
  \item{\dots}{The other options of \code{\link{jps_sample}}.
    \readingOptions}
}
\value{
\code{jps_svrepdesign} gives a \code{svyrep.design}. Its weights add up to the population's size if that is known, and
otherwise to 1. If some measurements are limits, their column is replaced by two, whose names end in \code{_low} and
\code{_high}. \code{jps_replicate_weights} gives a list with \code{weights}, the matrix \code{replicates},
\code{scales} and \code{df}.
}
\examples{
if (jps_available() && requireNamespace("survey", quietly = TRUE)) {
  herd <- data.frame(
    weight = c(48, 51, 57, 50, 55, 59, 47, 56, 58, 49, 52, 60), rank = rep(1:3, 4),
    sex = c("f", "f", "m", "f", "m", "m", "f", "m", "m", "f", "f", "m"),
    fleece = c(3.1, 3.4, 4.2, 3.0, 4.4, 4.1, 2.9, 3.9, 4.6, 3.3, 3.2, 4.5)
  )
  s <- jps_sample(weight ~ rank, herd, set_size = 3, design = "rss")
  survey::svyglm(fleece ~ weight, jps_svrepdesign(s))
}
}
