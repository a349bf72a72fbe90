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
jps_mean_test(y, data = NULL, set_size = NULL, ..., subset = NULL, value,
  interval = "auto", of = NULL, domain = NULL, method = "auto", conf.level = 0.95,
  alternative = "two-sided", empty = NULL, ordered = NULL, reduced_size = NULL,
  jackknife = NULL, design = NULL, sampling = NULL, population_size = NULL,
  na.rm = FALSE, ranks = NULL)
jps_proportion_test(y, data = NULL, set_size = NULL, ..., subset = NULL, value,
  interval = "auto", of = NULL, domain = NULL, method = "auto", conf.level = 0.95,
  alternative = "two-sided", empty = NULL, ordered = NULL, reduced_size = NULL,
  jackknife = NULL, design = NULL, sampling = NULL, population_size = NULL,
  na.rm = FALSE, ranks = NULL)
jps_quantile_test(y, data = NULL, set_size = NULL, ..., subset = NULL, value, p = 0.5,
  of = NULL, domain = NULL, empty = NULL, ordered = NULL, reduced_size = NULL,
  jackknife = NULL, ranking = "unknown", alternative = "two-sided", method = NULL,
  design = NULL, sampling = NULL, population_size = NULL, na.rm = FALSE, ranks = NULL)
jps_diagnose(y, data = NULL, set_size = NULL, ..., subset = NULL, n_resamples = 1999,
  seed = NULL, design = NULL, sampling = NULL, population_size = NULL, na.rm = FALSE,
  ranks = NULL)
jps_difference(first, second, ..., subset = NULL, value = 0, interval = "auto",
  method = "auto", conf.level = 0.95, alternative = "two-sided", empty = NULL,
  ordered = NULL, reduced_size = NULL, jackknife = NULL)
}
\arguments{
  \item{y, data, set_size, ranks, subset}{The sample: see \code{\link{jps_sample}}.}
  \item{first, second}{Two results of \code{\link{jps_sample}}; or a formula \code{y ~ rank | group} and its data,
    for groups that were each ranked among themselves.}
  % generate.py writes the usage, and the items from here to the dots.
  \item{value}{The value under the null hypothesis. It may also be called \code{mu}.}
  \item{interval}{The kind of interval. The default suits the quantity, and uses no random numbers. The choices are \code{"auto"}, \code{"conservative"}, \code{"t"}, \code{"empirical_likelihood"}. In \code{jps_proportion_test}: The choices are \code{"auto"}, \code{"conservative"}, \code{"exact"}. In \code{jps_difference}: The choices are \code{"auto"}, \code{"conservative"}, \code{"t"}.}
  \item{of}{Another of the sample's columns, to analyse in place of the one that was ranked for. It is named, or has a value for each unit. It may be an expression in the data: see \code{\link{jps_domains}}.}
  \item{domain}{The subgroup to estimate for: a truth value for each unit, the name of a column of them, or the levels that some columns must have. It may be a condition on the data: see \code{\link{jps_domains}}.}
  \item{method}{The estimator. The default suits the design; for a subgroup or another column it is calibrated, and only a weighted mean applies. The choices are \code{"auto"}, \code{"covariate"}, \code{"ranks"}, \code{"srs"}, \code{"standard"}, \code{"isotonic"}, \code{"restricted"}, \code{"reduced"}, \code{"equal_weight"}, \code{"precision_weight"}, \code{"agreement"}, \code{"min_variance"}, \code{"frey_feeman"}, \code{"moment"}, \code{"likelihood"}, \code{"symmetric"}, \code{"calibrated"}. In \code{jps_quantile_test}: The estimator of the CDF. By default it is auto, so that the test rejects just the values outside the quantile's interval. An exact test takes reduced for JPS and standard for RSS.}
  \item{conf.level}{The confidence level, between 0 and 1. It may also be called \code{confidence_level}.}
  \item{alternative}{With less, the interval is an upper limit alone, and a test's alternative is that the quantity is below its null value. With greater, they are a lower limit and above it. The choices are \code{"two-sided"}, \code{"less"}, \code{"greater"}. \code{"two.sided"} is taken too.}
  \item{empty}{How the isotonic method fills an empty rank. The default is average. The choices are \code{"average"}, \code{"below"}, \code{"above"}.}
  \item{ordered}{Add stochastic order to the constraints of the restricted method.}
  \item{reduced_size}{The smaller set size of the reduced method.}
  \item{jackknife}{The jackknife's factor in the methods that combine rankers. The default is usual. The choices are \code{"usual"}, \code{"ozturk_kravchuk"}.}
  \item{design}{With jps the units were chosen at random, and then ranked; with rss they were chosen by their ranks. The default is jps, or rss for a table with a column for each rank. The choices are \code{"jps"}, \code{"rss"}.}
  \item{sampling}{Whether sets could share units. By default they were drawn independently. The choices are \code{"independent"}, \code{"without_replacement"}, \code{"superpopulation"}.}
  \item{population_size}{How many units the population has.}
  \item{na.rm}{Leave out the rows that lack a value, and say how many. They are refused otherwise. It may also be called \code{drop_incomplete}.}
  \item{p}{The level of a quantile, strictly between 0 and 1. That of the median is 0.5.}
  \item{ranking}{What is known of the ranking. If it is perfect or random the test is exact, and needs one ranked sample. Otherwise it is a large-sample test, which also applies to stratified and two-stage samples. The choices are \code{"unknown"}, \code{"perfect"}, \code{"random"}.}
  \item{n_resamples}{The number of simulations of each null hypothesis, from which the p-values come.}
  \item{seed}{The seed of any random numbers: see \link{pyjps-package} for the default. It may also be called \code{rng}.}
  \item{\dots}{The other options of \code{\link{jps_sample}}.
    \readingOptions}
}
\value{
A list of classes \code{pyjps_test} and \code{htest} with \code{p_value}, \code{statistic} and the estimate. \code{jps_diagnose} gives a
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
