\name{jps_cdf}
\alias{jps_cdf}
\alias{jps_cdf_band}
\alias{jps_cdf_strata}
\title{Estimate the distribution function}
\description{
The overall function, its band, and the function of each stratum.
}
\usage{
jps_cdf(y, data = NULL, set_size = NULL, ..., subset = NULL, of = NULL, domain = NULL,
  method = "auto", empty = NULL, ordered = NULL, reduced_size = NULL, jackknife = NULL,
  conf.level = 0.95, interval = "auto", seed = NULL, design = NULL, sampling = NULL,
  population_size = NULL, na.rm = FALSE, ranks = NULL)
jps_cdf_band(y, data = NULL, set_size = NULL, ..., t = NULL, simultaneous = FALSE,
  subset = NULL, of = NULL, domain = NULL, method = "auto", empty = NULL,
  ordered = NULL, reduced_size = NULL, jackknife = NULL, conf.level = 0.95,
  interval = "auto", seed = NULL, design = NULL, sampling = NULL,
  population_size = NULL, na.rm = FALSE, ranks = NULL)
jps_cdf_strata(y, data = NULL, set_size = NULL, ..., t, subset = NULL, of = NULL,
  domain = NULL, method = "auto", empty = NULL, ordered = NULL, reduced_size = NULL,
  jackknife = NULL, conf.level = 0.95, interval = "auto", seed = NULL, design = NULL,
  sampling = NULL, population_size = NULL, na.rm = FALSE, ranks = NULL)
}
\arguments{
  \item{y, data, set_size, ranks, subset}{The sample: see \code{\link{jps_sample}}.}
  \item{t}{The thresholds. For the band, the measured values by default.}
  \item{simultaneous}{Whether the band holds everywhere at once, and not point by point.}
  % generate.py writes the usage, and the items from here to the dots.
  \item{of}{Another of the sample's columns, to analyse in place of the one that was ranked for. It is named, or has a value for each unit. It may be an expression in the data: see \code{\link{jps_domains}}.}
  \item{domain}{The subgroup to estimate for: a truth value for each unit, the name of a column of them, or the levels that some columns must have. It may be a condition on the data: see \code{\link{jps_domains}}.}
  \item{method}{The estimator. The default suits the design; for a subgroup or another column it is calibrated, and only a weighted mean applies. The choices are \code{"auto"}, \code{"covariate"}, \code{"ranks"}, \code{"srs"}, \code{"standard"}, \code{"isotonic"}, \code{"restricted"}, \code{"reduced"}, \code{"equal_weight"}, \code{"precision_weight"}, \code{"agreement"}, \code{"min_variance"}, \code{"frey_feeman"}, \code{"moment"}, \code{"likelihood"}, \code{"symmetric"}, \code{"calibrated"}.}
  \item{empty}{How the isotonic method fills an empty rank. The default is average. The choices are \code{"average"}, \code{"below"}, \code{"above"}.}
  \item{ordered}{Add stochastic order to the constraints of the restricted method.}
  \item{reduced_size}{The smaller set size of the reduced method.}
  \item{jackknife}{The jackknife's factor in the methods that combine rankers. The default is usual. The choices are \code{"usual"}, \code{"ozturk_kravchuk"}.}
  \item{conf.level}{The confidence level, between 0 and 1. It may also be called \code{confidence_level}.}
  \item{interval}{The kind of interval. The default suits the quantity, and uses no random numbers. The choices are \code{"auto"}, \code{"exact"}.}
  \item{seed}{The seed of any random numbers: see \link{pyjps-package} for the default. It may also be called \code{rng}.}
  \item{design}{With jps the units were chosen at random, and then ranked; with rss they were chosen by their ranks. The default is jps, or rss for a table with a column for each rank. The choices are \code{"jps"}, \code{"rss"}.}
  \item{sampling}{Whether sets could share units. By default they were drawn independently. The choices are \code{"independent"}, \code{"without_replacement"}, \code{"superpopulation"}.}
  \item{population_size}{How many units the population has.}
  \item{na.rm}{Leave out the rows that lack a value, and say how many. They are refused otherwise. It may also be called \code{drop_incomplete}.}
  \item{\dots}{The other options of \code{\link{jps_sample}}.
    \readingOptions}
}
\value{
\code{jps_cdf} gives a \code{\link[stats]{stepfun}} that also has \code{$value}, \code{$estimate}, \code{$low} and \code{$high}.
\code{jps_cdf_band} gives a data frame, and \code{jps_cdf_strata} a column for each stratum.
}
\examples{
if (jps_available()) {
  fat <- data.frame(
    y = c(8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6),
    rank = c(2, 1, 3, 4, 4, 2, 3, 4, 4, 3)
  )
  G <- jps_cdf(y ~ rank, fat, set_size = 4, method = "restricted")
  plot(G)
  G(18.7)
}
}
