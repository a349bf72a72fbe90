\name{jps_stratum_variances}
\alias{jps_stratum_variances}
\alias{jps_stratum_moments}
\alias{jps_stratum_cdfs}
\alias{jps_stratum_cdf_variances}
\alias{jps_neyman_allocation}
\alias{jps_asymptotic_variance}
\alias{jps_exact_variance}
\alias{jps_occupancy}
\alias{jps_reduced_size}
\alias{jps_is_feasible}
\title{Stratum variances, allocation and exact theory}
\description{
The plug-in stratum variances and CDFs of Chen and Lim (2011), with the limit of each CDF's variance times its
stratum's count, and Neyman allocation; Ozturk's
(2017) asymptotic variance, occupancy distribution and choice of K; the exact variance of Ozturk
and Kravchuk (2021); and Frey and Ozturk's (2011) check of stratum CDF values.
}
\usage{
jps_stratum_variances(source, ..., method = "plugin", set_size = NULL)
jps_stratum_moments(source, ..., sampling = NULL, set_size = NULL)
jps_stratum_cdfs(source, ..., t, set_size = NULL)
jps_stratum_cdf_variances(source, ..., allocation = NULL, t, set_size = NULL)
jps_neyman_allocation(source, ..., minimum = 1, n, set_size = NULL)
jps_asymptotic_variance(source, ..., reduced_size = NULL, p = NULL, set_size = NULL)
jps_exact_variance(source, ..., population_size = NULL, n, set_size = NULL,
  sampling = "independent")
jps_occupancy(n, set_size, ..., more_than = 0)
jps_reduced_size(n, set_size)
jps_is_feasible(values, ..., ordered = FALSE)
}
\arguments{
  \item{source}{A \code{\link{jps_sample}}, values, or a distribution such as \code{"normal"}.}
  \item{n, set_size}{The sample size; and the set size, unless the source is a sample.}
  \item{method}{\code{"plugin"}, \code{"symmetric"} or \code{"empirical"}.}
  \item{t, p}{Thresholds; and the level of a quantile, in place of the mean.}
  \item{allocation}{The count or share of each rank; by default a sample's own, or equal.}
  \item{minimum}{The fewest units for a rank.}
  \item{reduced_size}{Ozturk's K.}
  \item{sampling, population_size}{As for \code{\link{jps_sample}}.}
  \item{more_than}{Count the strata with more units than this: 0 or 1.}
  \item{values}{The CDF of each stratum at one point.}
  \item{ordered}{Whether the strata must also be in stochastic order.}
  % generate.py writes the usage, and the items from here to the dots.
  \item{\dots}{Any other argument of the Python function.}
}
\value{
Numbers; for \code{jps_stratum_moments}, a list of \code{means} and \code{variances}.
}
\examples{
if (jps_available()) {
  print(jps_stratum_variances("normal", set_size = 3))
  jps_neyman_allocation("exponential", n = 20, set_size = 3)
}
}
