\name{jps_mean_test}
\alias{jps_mean_test}
\alias{jps_proportion_test}
\alias{jps_quantile_test}
\alias{jps_diagnose}
\alias{jps_difference}
\title{Tests and diagnostics}
\description{
Test a mean, a proportion or a quantile against a value, compare the means of two independent samples, or
check how good the ranking was.
}
\usage{
jps_mean_test(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_proportion_test(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_quantile_test(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_diagnose(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_difference(first, second, ...)
}
\arguments{
  \item{y, data, set_size, ranks}{The sample: see \code{\link{jps_sample}}.}
  \item{\dots}{The design, as in \code{\link{jps_sample}}; and \code{value}, the null value;
    \code{alternative} (\code{"two-sided"}, \code{"less"} or \code{"greater"}); and \code{method}. The quantile test also
    takes \code{p}, and is exact if \code{ranking} is \code{"perfect"} or \code{"random"}.}
  \item{first, second}{Two results of \code{\link{jps_sample}}.}
}
\value{
A list of class \code{pyjps_test} with \code{p_value}, \code{statistic} and the estimate. \code{jps_diagnose} gives a
list with \code{strata}, \code{rankers}, \code{tests} and \code{equivalent_size}, the number of unranked measurements
that the sample is worth.
}
\examples{
if (jps_available()) {
  set.seed(1)
  s <- jps_draw_jps("normal(50, 4)", n = 30, set_size = 4, ranking = 0.9)
  print(jps_mean_test(s, value = 50))
  jps_diagnose(s)
}
}
