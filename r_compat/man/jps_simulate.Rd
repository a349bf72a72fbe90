\name{jps_simulate}
\alias{jps_draw_jps}
\alias{jps_draw_rss}
\alias{jps_simulate}
\alias{jps_dell_clutter}
\alias{jps_mixture}
\alias{jps_concomitant}
\alias{jps_within_tolerance}
\title{Draw samples and compare methods by simulation}
\description{
\code{set.seed} makes the draws repeatable.
}
\usage{
jps_draw_jps(population, ..., n, set_size, seed = NULL, ranking = "perfect",
  rank_by = NULL, frame = FALSE, y = NULL, sampling = "independent",
  population_size = NULL)
jps_draw_rss(population, ..., n = NULL, set_size = NULL, seed = NULL,
  ranking = "perfect", rank_by = NULL, frame = FALSE, y = NULL,
  sampling = "independent", population_size = NULL, allocation = NULL, scheme = NULL)
jps_simulate(population, ..., methods = NULL, workers = 1, truth = NULL, n = NULL,
  set_size = NULL, replicates = 10000, target = "mean", against = NULL, p = NULL,
  at = NULL, coverage = FALSE, interval = NULL, ranking = "perfect", rank_by = NULL,
  frame = FALSE, y = NULL, sampling = "independent", population_size = NULL,
  allocation = NULL, scheme = NULL, design = "jps", conf.level = 0.95,
  alternative = "two-sided", standard_error = "auto", n_resamples = 1999, seed = NULL,
  progress = NULL, empty = NULL, ordered = NULL, reduced_size = NULL, jackknife = NULL)
jps_dell_clutter(correlation)
jps_mixture(perfect_share)
jps_concomitant(column)
jps_within_tolerance(tolerance)
}
\arguments{
  \item{population}{Values, a data frame, or a distribution such as \code{"weibull(2, 30)"}. The distributions are
    normal(mean, sd), uniform(low, high), exponential(mean), lognormal(meanlog, sdlog), gamma(shape, scale),
    weibull(shape, scale), logistic(location, scale), beta(a, b), t(df), chisq(df), poisson(mean), bernoulli(p),
    binomial(size, p), negative_binomial(size, mean), and any of SciPy's, as in
    \code{"scipy.gumbel_r(loc=20, scale=4)"}. R's names may be used too, as in \code{"gamma(2, rate = 4)"}. A function of \code{n}, such as
    \code{rnorm} or \code{function(n) rweibull(n, 2)}, stands for the distribution of 100,000 values that it draws. For a
    simulation it may instead be a function that draws one sample of any design. It needs no argument;
    if it has one, that gets a seed.}
  \item{truth}{With such a function, the target's true value. The result then has no efficiency.}
  \item{ranking}{\code{"perfect"}, \code{"random"}, \code{"reversed"}, a correlation, a column's name, one of the
    four models here, or a list with one for each simulated ranker.}
  \item{correlation}{Of the value with what the ranker perceives.}
  \item{perfect_share}{The share of sets ranked perfectly; the rest are ranked at random.}
  \item{column}{The column to rank by.}
  \item{tolerance}{Units this close to the measured one are declared tied.}
  % generate.py writes the usage, and the items from here to the dots.
  \item{n}{The number of units to measure.}
  \item{set_size}{The number of units, H, in each comparison set.}
  \item{seed}{The seed of any random numbers: see \link{pyjps-package} for the default. It may also be called \code{rng}.}
  \item{rank_by}{Columns to rank by, in place of a ranker. The sample keeps their values for every unit of its sets. A correlation in place of a name simulates such a covariate.}
  \item{frame}{Whether the sample also keeps the whole population's covariates.}
  \item{y}{The table's column to measure. The package's data sets know their own.}
  \item{sampling}{With independent, each set is returned to the population before the next is drawn (Ozturk and Kravchuk's design D1), and with without_replacement it is not (D2). With superpopulation, a finite population is drawn first. The choices are \code{"independent"}, \code{"without_replacement"}, \code{"superpopulation"}.}
  \item{population_size}{The number of units in the population. It is needed only for a superpopulation.}
  \item{allocation}{For an RSS, the number of units to measure at each rank, from the lowest.}
  \item{scheme}{For a modified RSS, its name: balanced, median, extreme, balanced_groups, double, percentile(p), l(alpha), truncation(alpha), robust_extreme(alpha).}
  \item{methods}{The names of methods, or functions from a sample to a number. By default a few that suit the target are compared.}
  \item{replicates}{The number of samples to simulate.}
  \item{target}{What is estimated. The shift is that of the rank-sum test, and the centre is that of the signed-rank test. The choices are \code{"mean"}, \code{"total"}, \code{"proportion"}, \code{"quantile"}, \code{"variance"}, \code{"cdf"}, \code{"stratum_variances"}, \code{"shift"}, \code{"centre"}, \code{"auc"}.}
  \item{against}{The second group's population, for the shift and the AUC. By default it is the same as the first's.}
  \item{p}{The level of a quantile, strictly between 0 and 1. That of the median is 0.5. There may be several.}
  \item{at}{The thresholds of the target cdf.}
  \item{coverage}{Whether to add the intervals' coverage, mean width and mean score.}
  \item{interval}{The kind of interval. Naming one implies coverage. The choices are \code{"auto"}, \code{"conservative"}, \code{"t"}, \code{"percentile"}, \code{"studentized"}, \code{"exact"}, \code{"empirical_likelihood"}, \code{"kaplan_meier"}.}
  \item{design}{Judgment post-stratification or ranked set sampling. The choices are \code{"jps"}, \code{"rss"}.}
  \item{conf.level}{The confidence level, between 0 and 1. It may also be called \code{confidence_level}.}
  \item{alternative}{With less, the interval is an upper limit alone, and a test's alternative is that the quantity is below its null value. With greater, they are a lower limit and above it. The choices are \code{"two-sided"}, \code{"less"}, \code{"greater"}. \code{"two.sided"} is taken too.}
  \item{standard_error}{How the standard error is found. The default picks the formula that suits the method and the design. The choices are \code{"auto"}, \code{"jackknife"}, \code{"bootstrap"}, \code{"unbiased"}, \code{"equation_4"}, \code{"equation_5"}, \code{"empirical"}, \code{"plugin"}, \code{"binomial"}, \code{"asymptotic"}, \code{"unranked"}.}
  \item{n_resamples}{The number of resamples, if the bootstrap is used.}
  \item{workers}{The number of workers, or what to run on, such as the address of a Dask scheduler.}
  \item{progress}{Whether to show a progress bar. By default it appears in a terminal, after a second.}
  \item{empty}{How the isotonic method fills an empty rank. The default is average. The choices are \code{"average"}, \code{"below"}, \code{"above"}.}
  \item{ordered}{Add stochastic order to the constraints of the restricted method.}
  \item{reduced_size}{The smaller set size of the reduced method.}
  \item{jackknife}{The jackknife's factor in the methods that combine rankers. The default is usual. The choices are \code{"usual"}, \code{"ozturk_kravchuk"}.}
  \item{\dots}{Any of these options under its other name, if it has one.}
}
\value{
A \code{\link{jps_sample}}; or a data frame of bias, MSE and efficiency with their Monte Carlo errors.
}
\examples{
if (jps_available()) {
  set.seed(1)
  jps_simulate("normal", n = 20, set_size = 5, ranking = jps_mixture(0.8),
               methods = c("auto", "standard"), replicates = 2000)
}
}
