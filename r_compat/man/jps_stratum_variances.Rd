\name{jps_stratum_variances}
\alias{jps_stratum_variances}
\alias{jps_stratum_moments}
\alias{jps_stratum_cdfs}
\alias{jps_neyman_allocation}
\alias{jps_asymptotic_variance}
\alias{jps_exact_variance}
\alias{jps_occupancy}
\alias{jps_reduced_size}
\alias{jps_is_feasible}
\title{Stratum variances, allocation and exact theory}
\description{
The plug-in stratum variances and CDFs of Chen and Lim (2011), with Neyman allocation; Ozturk's
(2017) asymptotic variance, occupancy distribution and choice of K; the exact variance of Ozturk
and Kravchuk (2021); and Frey and Ozturk's (2011) check of stratum CDF values.
}
\usage{
jps_stratum_variances(source, ...)
jps_stratum_moments(source, ...)
jps_stratum_cdfs(source, ...)
jps_neyman_allocation(source, ...)
jps_asymptotic_variance(source, ...)
jps_exact_variance(source, ...)
jps_occupancy(n, set_size, ...)
jps_reduced_size(n, set_size)
jps_is_feasible(values, ...)
}
\arguments{
  \item{source}{A \code{\link{jps_sample}}, values, or a distribution such as \code{"normal"}.}
  \item{n, set_size}{The sample size and the set size.}
  \item{values}{The CDF of each stratum at one point.}
  \item{\dots}{\code{set_size}, unless the source is a sample; and as each needs, \code{method} (\code{"plugin"},
    \code{"symmetric"} or \code{"empirical"}), \code{t}, \code{n}, \code{minimum}, \code{reduced_size}, \code{p}, \code{sampling},
    \code{more_than} (0 or 1) or \code{ordered}.}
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
