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
jps_mean(y, data = NULL, set_size = NULL, ..., subset = NULL, of = NULL, domain = NULL,
  method = "auto", conf.level = 0.95, alternative = "two-sided",
  standard_error = "auto", n_resamples = 1999, interval = "auto", seed = NULL,
  empty = NULL, ordered = NULL, reduced_size = NULL, jackknife = NULL, design = NULL,
  sampling = NULL, population_size = NULL, na.rm = FALSE, ranks = NULL)
jps_total(y, data = NULL, set_size = NULL, ..., subset = NULL, of = NULL, domain = NULL,
  method = "auto", conf.level = 0.95, alternative = "two-sided",
  standard_error = "auto", n_resamples = 1999, interval = "auto", seed = NULL,
  empty = NULL, ordered = NULL, reduced_size = NULL, jackknife = NULL, design = NULL,
  sampling = NULL, population_size = NULL, na.rm = FALSE, ranks = NULL)
jps_proportion(y, data = NULL, set_size = NULL, ..., subset = NULL, of = NULL,
  domain = NULL, method = "auto", conf.level = 0.95, alternative = "two-sided",
  standard_error = "auto", n_resamples = 1999, interval = "auto", seed = NULL,
  empty = NULL, ordered = NULL, reduced_size = NULL, jackknife = NULL, design = NULL,
  sampling = NULL, population_size = NULL, na.rm = FALSE, ranks = NULL)
jps_quantile(y, data = NULL, set_size = NULL, ..., subset = NULL, p = 0.5, of = NULL,
  domain = NULL, method = "auto", conf.level = 0.95, alternative = "two-sided",
  standard_error = "auto", n_resamples = 1999, interval = "auto", seed = NULL,
  empty = NULL, ordered = NULL, reduced_size = NULL, jackknife = NULL, design = NULL,
  sampling = NULL, population_size = NULL, na.rm = FALSE, ranks = NULL)
jps_variance(y, data = NULL, set_size = NULL, ..., subset = NULL, method = "auto",
  of = NULL, domain = NULL, conf.level = 0.95, alternative = "two-sided",
  interval = "auto", seed = NULL, design = NULL, sampling = NULL,
  population_size = NULL, na.rm = FALSE, ranks = NULL)
jps_expectation(y, data = NULL, set_size = NULL, ..., g, subset = NULL, of = NULL,
  domain = NULL, method = "auto", conf.level = 0.95, alternative = "two-sided",
  standard_error = "auto", n_resamples = 1999, interval = "auto", seed = NULL,
  empty = NULL, ordered = NULL, reduced_size = NULL, jackknife = NULL, design = NULL,
  sampling = NULL, population_size = NULL, na.rm = FALSE, ranks = NULL)
jps_ratio_mean(y, data = NULL, set_size = NULL, ..., subset = NULL, auxiliary,
  auxiliary_mean, conf.level = 0.95, alternative = "two-sided", interval = "t",
  seed = NULL, design = NULL, sampling = NULL, population_size = NULL, na.rm = FALSE,
  ranks = NULL)
jps_regression_mean(y, data = NULL, set_size = NULL, ..., subset = NULL, auxiliary,
  auxiliary_mean, conf.level = 0.95, alternative = "two-sided", interval = "t",
  seed = NULL, design = NULL, sampling = NULL, population_size = NULL, na.rm = FALSE,
  ranks = NULL)
jps_compare(y, data = NULL, set_size = NULL, ..., subset = NULL, quantity = "mean",
  methods = NULL, p = NULL, of = NULL, domain = NULL, conf.level = 0.95,
  alternative = "two-sided", standard_error = "auto", n_resamples = 1999,
  interval = "auto", seed = NULL, empty = NULL, ordered = NULL, reduced_size = NULL,
  jackknife = NULL, design = NULL, sampling = NULL, population_size = NULL,
  na.rm = FALSE, ranks = NULL)
jps_variance_of_mean(y, data = NULL, set_size = NULL, ..., formula = "unbiased",
  method = "standard", subset = NULL, empty = NULL, ordered = NULL, reduced_size = NULL,
  jackknife = NULL, design = NULL, sampling = NULL, population_size = NULL,
  na.rm = FALSE, ranks = NULL)
}
\arguments{
  \item{y, data, set_size, ranks, subset}{The sample: see \code{\link{jps_sample}}.}
  \item{g}{A vectorised function of the measurements.}
  \item{formula}{\code{"unbiased"}, \code{"equation_4"}, \code{"equation_5"}, \code{"empirical"}, \code{"plugin"},
    \code{"binomial"}, \code{"asymptotic"} or \code{"unranked"}.}
  % generate.py writes the usage, and the items from here to the dots.
  \item{of}{Another of the sample's columns, to analyse in place of the one that was ranked for. It is named, or has a value for each unit. It may be an expression in the data: see \code{\link{jps_domains}}.}
  \item{domain}{The subgroup to estimate for: a truth value for each unit, the name of a column of them, or the levels that some columns must have. It may be a condition on the data: see \code{\link{jps_domains}}.}
  \item{method}{The estimator. The default suits the design; for a subgroup or another column it is calibrated, and only a weighted mean applies. The choices are \code{"auto"}, \code{"covariate"}, \code{"ranks"}, \code{"srs"}, \code{"standard"}, \code{"isotonic"}, \code{"restricted"}, \code{"reduced"}, \code{"equal_weight"}, \code{"precision_weight"}, \code{"agreement"}, \code{"min_variance"}, \code{"frey_feeman"}, \code{"moment"}, \code{"likelihood"}, \code{"symmetric"}, \code{"calibrated"}. In \code{jps_variance}: A JPS sample is a simple random sample, so auto and srs give its sample variance. The method standard uses the first ranker's ranks, and is the default for an RSS. The choices are \code{"auto"}, \code{"srs"}, \code{"standard"}.}
  \item{conf.level}{The confidence level, between 0 and 1. It may also be called \code{confidence_level}.}
  \item{alternative}{With less, the interval is an upper limit alone, and a test's alternative is that the quantity is below its null value. With greater, they are a lower limit and above it. The choices are \code{"two-sided"}, \code{"less"}, \code{"greater"}. \code{"two.sided"} is taken too.}
  \item{standard_error}{How the standard error is found. The default picks the formula that suits the method and the design. The choices are \code{"auto"}, \code{"jackknife"}, \code{"bootstrap"}, \code{"unbiased"}, \code{"equation_4"}, \code{"equation_5"}, \code{"empirical"}, \code{"plugin"}, \code{"binomial"}, \code{"asymptotic"}, \code{"unranked"}.}
  \item{n_resamples}{The number of resamples, if the bootstrap is used.}
  \item{interval}{The kind of interval. The default suits the quantity, and uses no random numbers. The choices are \code{"auto"}, \code{"conservative"}, \code{"t"}, \code{"percentile"}, \code{"studentized"}, \code{"exact"}, \code{"empirical_likelihood"}, \code{"kaplan_meier"}, or \code{NULL} for none. In \code{jps_variance}: The choices are \code{"auto"}, \code{"conservative"}, or \code{NULL} for none. In \code{jps_ratio_mean, jps_regression_mean}: Any of the mean's intervals. The default is Student's, with the jackknife's standard error.}
  \item{seed}{The seed of any random numbers: see \link{pyjps-package} for the default. It may also be called \code{rng}.}
  \item{empty}{How the isotonic method fills an empty rank. The default is average. The choices are \code{"average"}, \code{"below"}, \code{"above"}.}
  \item{ordered}{Add stochastic order to the constraints of the restricted method.}
  \item{reduced_size}{The smaller set size of the reduced method.}
  \item{jackknife}{The jackknife's factor in the methods that combine rankers. The default is usual. The choices are \code{"usual"}, \code{"ozturk_kravchuk"}.}
  \item{design}{With jps the units were chosen at random, and then ranked; with rss they were chosen by their ranks. The default is jps, or rss for a table with a column for each rank. The choices are \code{"jps"}, \code{"rss"}.}
  \item{sampling}{Whether sets could share units. By default they were drawn independently. The choices are \code{"independent"}, \code{"without_replacement"}, \code{"superpopulation"}.}
  \item{population_size}{How many units the population has.}
  \item{na.rm}{Leave out the rows that lack a value, and say how many. They are refused otherwise. It may also be called \code{drop_incomplete}.}
  \item{p}{The level of a quantile, strictly between 0 and 1. That of the median is 0.5. There may be several.}
  \item{auxiliary}{The auxiliary variable x: one of the sample's columns, or a value for each unit.}
  \item{auxiliary_mean}{The known population mean of x.}
  \item{quantity}{What to estimate. The choices are \code{"mean"}, \code{"total"}, \code{"proportion"}, \code{"quantile"}, \code{"variance"}.}
  \item{methods}{The methods to show. By default, those that would be biased for the design are left out, as are those for several rankers if there is only one.}
  \item{\dots}{The other options of \code{\link{jps_sample}}.
    \readingOptions}
}
\details{
The methods \code{"covariate"} and \code{"ranks"} are for samples with covariates, and \code{"equal_weight"},
\code{"precision_weight"}, \code{"agreement"} and \code{"min_variance"} for several rankers. If a rank was never
measured, \code{"moment"} and \code{"likelihood"} assume perfect ranking, and \code{"symmetric"} assumes symmetry.

The interval \code{"conservative"} is wider, and is the rule for a one-sided limit. \code{"empirical_likelihood"} is
for a mean, \code{"exact"} for a proportion or a quantile under perfect ranking, and \code{"kaplan_meier"} for an upper
limit with non-detects.
}
\value{
A list of class \code{pyjps_estimate} with \code{estimate}, \code{standard_error}, \code{low}, \code{high}, \code{method},
\code{notes} and \code{warnings}; see \code{\link{pyjps-methods}}. \code{jps_compare} gives a data frame, and
\code{jps_variance_of_mean} a number. With several \code{p} the figures are vectors.
\link{pyjps-package} describes the errors and warnings.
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
