\name{jps_cdf}
\alias{jps_cdf}
\alias{jps_cdf_band}
\alias{jps_cdf_strata}
\title{Estimate the distribution function}
\description{
The overall function, its band, and the function of each stratum.
}
\usage{
jps_cdf(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_cdf_band(y, data = NULL, set_size = NULL, ..., t = NULL,
             simultaneous = FALSE, ranks = NULL)
jps_cdf_strata(y, data = NULL, set_size = NULL, ..., t, ranks = NULL)
}
\arguments{
  \item{y, data, set_size, ranks}{The sample: see \code{\link{jps_sample}}.}
  \item{\dots}{The design, as in \code{\link{jps_sample}}; and \code{method} with its options and \code{confidence_level}, as in \code{\link{jps_mean}}.}
  \item{t}{The thresholds. For the band, the measured values by default.}
  \item{simultaneous}{Whether the band holds everywhere at once, and not point by point.}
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
