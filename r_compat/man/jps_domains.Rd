\name{jps_domains}
\alias{jps_domains}
\alias{jps_contrast}
\alias{jps_ratio}
\title{Subgroups of one sample, their differences, and ratios}
\description{
If the comparison sets mixed the subgroups, a subgroup's own ranks do not represent it, and to analyse its rows alone
gives a biased answer. These functions give each subgroup the weights of the whole sample. After the result of
\code{\link{jps_sample}}, the columns need no names: \code{jps_contrast(s, sex, "m", "f")}.
}
\usage{
jps_domains(y, data = NULL, set_size = NULL, ..., subset = NULL, by, quantity = NULL,
  p = NULL, method = "auto", conf.level = 0.95, alternative = "two-sided",
  standard_error = "auto", n_resamples = 1999, interval = "auto", seed = NULL,
  empty = NULL, ordered = NULL, reduced_size = NULL, jackknife = NULL, of = NULL,
  design = NULL, sampling = NULL, population_size = NULL, na.rm = FALSE, ranks = NULL)
jps_contrast(y, data = NULL, set_size = NULL, ..., first, second, subset = NULL, by,
  of = NULL, value = 0, method = "auto", conf.level = 0.95, alternative = "two-sided",
  empty = NULL, ordered = NULL, reduced_size = NULL, jackknife = NULL,
  interval = "auto", design = NULL, sampling = NULL, population_size = NULL,
  na.rm = FALSE, ranks = NULL)
jps_ratio(y, data = NULL, set_size = NULL, ..., numerator, denominator, subset = NULL,
  method = "auto", conf.level = 0.95, alternative = "two-sided", empty = NULL,
  ordered = NULL, reduced_size = NULL, jackknife = NULL, domain = NULL,
  interval = "auto", design = NULL, sampling = NULL, population_size = NULL,
  na.rm = FALSE, ranks = NULL)
}
\arguments{
  \item{y, data, set_size, ranks, subset}{The sample: see \code{\link{jps_sample}}.}
  \item{by}{The column that names the subgroups.}
  \item{of}{A column to analyse in place of the measurements that were ranked. Like \code{by}, \code{numerator} and
    \code{denominator}, it may be a name, an expression that is evaluated in the data, or a value for each row.
    A factor of two levels counts its second level, as it does in a formula.}
  \item{domain}{A condition that is evaluated in the data, such as \code{sex == "f"}. In any such
    argument, a name that is no column is looked up where the argument was typed.}
  \item{first, second}{Two levels of \code{by}. The second's mean is subtracted from the first's.}
  \item{numerator, denominator}{The columns whose means are divided.}
  % generate.py writes the usage, and the items from here to the dots.
  \item{quantity}{What to estimate. By default it is the mean, or a quantile if a level is given. The choices are \code{"mean"}, \code{"total"}, \code{"proportion"}, \code{"quantile"}, \code{"variance"}.}
  \item{p}{The level of a quantile, strictly between 0 and 1. That of the median is 0.5.}
  \item{method}{The estimator. The default suits the design; for a subgroup or another column it is calibrated, and only a weighted mean applies. The choices are \code{"auto"}, \code{"covariate"}, \code{"ranks"}, \code{"srs"}, \code{"standard"}, \code{"isotonic"}, \code{"restricted"}, \code{"reduced"}, \code{"equal_weight"}, \code{"precision_weight"}, \code{"agreement"}, \code{"min_variance"}, \code{"frey_feeman"}, \code{"moment"}, \code{"likelihood"}, \code{"symmetric"}, \code{"calibrated"}.}
  \item{conf.level}{The confidence level, between 0 and 1. It may also be called \code{confidence_level}.}
  \item{alternative}{With less, the interval is an upper limit alone, and a test's alternative is that the quantity is below its null value. With greater, they are a lower limit and above it. The choices are \code{"two-sided"}, \code{"less"}, \code{"greater"}. \code{"two.sided"} is taken too.}
  \item{standard_error}{How the standard error is found. The default picks the formula that suits the method and the design. The choices are \code{"auto"}, \code{"jackknife"}, \code{"bootstrap"}, \code{"unbiased"}, \code{"equation_4"}, \code{"equation_5"}, \code{"empirical"}, \code{"plugin"}, \code{"binomial"}, \code{"asymptotic"}, \code{"unranked"}.}
  \item{n_resamples}{The number of resamples, if the bootstrap is used.}
  \item{interval}{The kind of interval. The default suits the quantity, and uses no random numbers. The choices are \code{"auto"}, \code{"conservative"}, \code{"t"}, \code{"percentile"}, \code{"studentized"}, \code{"exact"}, \code{"empirical_likelihood"}, \code{"kaplan_meier"}, or \code{NULL} for none. In \code{jps_contrast}: The choices are \code{"auto"}, \code{"conservative"}, \code{"t"}. In \code{jps_ratio}: The choices are \code{"auto"}, \code{"conservative"}, \code{"t"}, or \code{NULL} for none.}
  \item{seed}{The seed of any random numbers: see \link{pyjps-package} for the default. It may also be called \code{rng}.}
  \item{empty}{How the isotonic method fills an empty rank. The default is average. The choices are \code{"average"}, \code{"below"}, \code{"above"}.}
  \item{ordered}{Add stochastic order to the constraints of the restricted method.}
  \item{reduced_size}{The smaller set size of the reduced method.}
  \item{jackknife}{The jackknife's factor in the methods that combine rankers. The default is usual. The choices are \code{"usual"}, \code{"ozturk_kravchuk"}.}
  \item{design}{With jps the units were chosen at random, and then ranked; with rss they were chosen by their ranks. The default is jps, or rss for a table with a column for each rank. The choices are \code{"jps"}, \code{"rss"}.}
  \item{sampling}{Whether sets could share units. By default they were drawn independently. The choices are \code{"independent"}, \code{"without_replacement"}, \code{"superpopulation"}.}
  \item{population_size}{How many units the population has.}
  \item{na.rm}{Leave out the rows that lack a value, and say how many. They are refused otherwise. It may also be called \code{drop_incomplete}.}
  \item{value}{The value under the null hypothesis. It may also be called \code{mu}.}
  \item{\dots}{The other options of \code{\link{jps_sample}}.
    \readingOptions}
}
\value{
\code{jps_domains} gives a data frame with a row for each level, \code{jps_contrast} a test, and \code{jps_ratio} an
estimate; see \code{\link{pyjps-methods}}.
}
\examples{
if (jps_available()) {
  herd <- data.frame(
    weight = c(48, 51, 57, 50, 55, 59, 47, 56, 58, 49, 52, 60), rank = rep(1:3, 4),
    sex = c("f", "f", "m", "f", "m", "m", "f", "m", "m", "f", "f", "m"),
    fleece = c(3.1, 3.4, 4.2, 3.0, 4.4, 4.1, 2.9, 3.9, 4.6, 3.3, 3.2, 4.5)
  )
  s <- jps_sample(weight ~ rank, herd, set_size = 3, design = "rss")
  print(jps_domains(s, sex))
  print(jps_mean(s, of = fleece, domain = sex == "f"))
  jps_ratio(s, fleece, weight)
}
}
