\name{jps_rank_sum_test}
\alias{jps_rank_sum_test}
\alias{jps_signed_rank_test}
\alias{jps_auc}
\title{Rank tests and the area under the ROC curve}
\description{
Test for a shift between two independent ranked samples, test the centre of a symmetric population, or estimate
the chance that a case exceeds a control.
}
\usage{
jps_rank_sum_test(first, second, ..., subset = NULL, value = 0, method = "within_ranks",
  conf.level = 0.95, alternative = "two-sided", n_resamples = 9999, seed = NULL)
jps_signed_rank_test(y, data = NULL, set_size = NULL, ..., subset = NULL, value,
  conf.level = 0.95, alternative = "two-sided", n_resamples = 9999, seed = NULL,
  design = NULL, sampling = NULL, population_size = NULL, na.rm = FALSE, ranks = NULL)
jps_auc(cases, controls, ..., subset = NULL, interval = "auto", conf.level = 0.95,
  alternative = "two-sided")
}
\arguments{
  \item{first, second, cases, controls}{Results of \code{\link{jps_sample}}; or a formula \code{y ~ rank | group}
    and its data, for groups that were each ranked among themselves.}
  \item{y, data, set_size, ranks, subset}{The sample: see \code{\link{jps_sample}}.}
  % generate.py writes the usage, and the items from here to the dots.
  \item{value}{The value under the null hypothesis. It may also be called \code{mu}.}
  \item{method}{Fligner and MacEachern's test, within_ranks, pairs only units of the same rank. Its permutation distribution holds for any ranker and allocation, if both groups share a set size and a ranking process. The test bohn_wolfe pairs all the units and assumes perfect ranking; the set sizes may then differ. The choices are \code{"within_ranks"}, \code{"bohn_wolfe"}.}
  \item{conf.level}{The confidence level, between 0 and 1. It may also be called \code{confidence_level}.}
  \item{alternative}{With less, the interval is an upper limit alone, and a test's alternative is that the quantity is below its null value. With greater, they are a lower limit and above it. The choices are \code{"two-sided"}, \code{"less"}, \code{"greater"}. \code{"two.sided"} is taken too.}
  \item{n_resamples}{The number of simulated samples, at the middling sample sizes where the null distribution under perfect ranking is simulated.}
  \item{seed}{The seed of any random numbers: see \link{pyjps-package} for the default. It may also be called \code{rng}.}
  \item{design}{With jps the units were chosen at random, and then ranked; with rss they were chosen by their ranks. The default is jps, or rss for a table with a column for each rank. The choices are \code{"jps"}, \code{"rss"}.}
  \item{sampling}{Whether sets could share units. By default they were drawn independently. The choices are \code{"independent"}, \code{"without_replacement"}, \code{"superpopulation"}.}
  \item{population_size}{How many units the population has.}
  \item{na.rm}{Leave out the rows that lack a value, and say how many. They are refused otherwise. It may also be called \code{drop_incomplete}.}
  \item{interval}{The kind of interval. The default suits the quantity, and uses no random numbers. The choices are \code{"auto"}, \code{"t"}, \code{"empirical_likelihood"}, or \code{NULL} for none.}
  \item{\dots}{The other options of \code{\link{jps_sample}}.
    \readingOptions}
}
\details{
The default rank-sum test compares only units of the same rank. It holds for any ranker, if both groups share a
set size and a ranking process. Bohn and Wolfe's test and the signed-rank test assume perfect ranking, and otherwise
reject too often; where their null distribution is simulated, the seed is fixed unless \code{rng} gives another. The AUC holds for any
rankers, but a ranked set sample must have every rank.
}
\value{
The tests give a list of class \code{pyjps_test} with \code{p_value}, \code{statistic}, and the shift or centre as
\code{estimate}, from \code{low} to \code{high}. \code{jps_auc} gives one of class \code{pyjps_estimate}.
}
\examples{
if (jps_available()) {
  set.seed(1)
  wet <- jps_draw_rss("normal(53, 4)", n = 30, set_size = 3, ranking = 0.8)
  dry <- jps_draw_rss("normal(50, 4)", n = 30, set_size = 3, ranking = 0.8)
  print(jps_rank_sum_test(wet, dry, alternative = "greater"))
  jps_auc(wet, dry)
}
}
