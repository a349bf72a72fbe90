\name{jps_mean}
\alias{jps_mean}
\alias{jps_total}
\alias{jps_proportion}
\alias{jps_quantile}
\alias{jps_variance}
\alias{jps_expectation}
\alias{jps_ratio_mean}
\alias{jps_regression_mean}
\alias{jps_compare}
\alias{jps_variance_of_mean}
\title{Estimate a mean, total, proportion, quantile or variance}
\description{
Each estimate has a standard error and an interval that respect the design.
\code{jps_compare} gives a row for each method that applies.
}
\usage{
jps_mean(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_total(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_proportion(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_quantile(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_variance(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_expectation(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_ratio_mean(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_regression_mean(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_compare(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_variance_of_mean(y, data = NULL, set_size = NULL, ..., ranks = NULL)
}
\arguments{
  \item{y, data, set_size, ranks}{The sample: see \code{\link{jps_sample}}.}
  \item{\dots}{The design, as in \code{\link{jps_sample}}; and the options below.}
}
\value{
A list of class \code{pyjps_estimate} with \code{estimate}, \code{standard_error}, \code{low}, \code{high}, \code{method},
\code{notes} and \code{warnings}; see \code{\link{pyjps-methods}}. \code{jps_compare} gives a data frame, and
\code{jps_variance_of_mean} a number. Bad input signals a condition of class \code{pyjps_input_error}.
}
\section{Options}{
\describe{
  \item{\code{method}}{\code{"auto"} (the default), \code{"srs"}, \code{"standard"}, \code{"isotonic"}, \code{"restricted"},
    \code{"reduced"}; with covariates, \code{"covariate"} and \code{"ranks"}; for several rankers also \code{"equal_weight"}, \code{"precision_weight"},
    \code{"agreement"} and \code{"min_variance"}; and \code{"frey_feeman"}. If a rank was never measured:
    \code{"moment"} and \code{"likelihood"}, which assume perfect ranking, and \code{"symmetric"}, which assumes symmetry.}
  \item{\code{empty}, \code{ordered}, \code{reduced_size}, \code{jackknife}}{The options of the isotonic, restricted,
    reduced and several-ranker methods.}
  \item{\code{confidence_level}}{0.95 by default.}
  \item{\code{alternative}}{\code{"less"} gives an upper limit alone, and \code{"greater"} a lower one.}
  \item{\code{interval}}{\code{"auto"}, \code{"t"}, \code{"percentile"}, \code{"studentized"}, \code{"empirical_likelihood"}
    (a mean), \code{"exact"} (a proportion, quantile or CDF, under perfect ranking), or \code{NULL} for none.}
  \item{\code{standard_error}, \code{n_resamples}}{How the error is found, and the size of a bootstrap.
    \code{set.seed} makes a bootstrap repeatable.}
  \item{\code{p}}{The level of a quantile; 0.5 by default.}
  \item{\code{g}}{For \code{jps_expectation}, a vectorised function of the measurements.}
  \item{\code{auxiliary}, \code{auxiliary_mean}}{For the ratio and regression estimators: each unit's
    auxiliary value, and the population mean of those.}
  \item{\code{quantity}, \code{methods}}{For \code{jps_compare}: what to estimate, and by which methods.}
  \item{\code{formula}}{For \code{jps_variance_of_mean}: \code{"unbiased"}, \code{"equation_4"}, \code{"equation_5"},
    \code{"empirical"}, \code{"plugin"}, \code{"binomial"}, \code{"asymptotic"} or \code{"unranked"}.}
}
}
\examples{
if (jps_available()) {
  fat <- data.frame(
    y = c(8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6),
    rank = c(2, 1, 3, 4, 4, 2, 3, 4, 4, 3)
  )
  print(jps_mean(y ~ rank, fat, set_size = 4, method = "isotonic"))
  print(jps_quantile(fat$y, fat$rank, set_size = 4, p = 0.5))
  jps_compare(y ~ rank, fat, set_size = 4)
}
}
