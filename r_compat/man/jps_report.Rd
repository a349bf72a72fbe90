\name{jps_report}
\alias{jps_report}
\title{Write a report to hand in}
\description{
One self-contained page with the warnings, the answer in a sentence, the estimates, the plots, the diagnosis, the
data as read, a methods paragraph with references, and the call that repeats it. The sample may also be a named
list of groups, as from \code{\link{jps_read_groups}}, or a formula \code{y ~ rank | group};
two of them get their difference. It may also be the result of \code{\link{jps_trial}}.
}
\usage{
jps_report(y, data = NULL, set_size = NULL, ..., file, subset = NULL, of = NULL,
  domain = NULL, contrast = NULL, ratio = NULL, quantity = NULL, method = NULL,
  p = NULL, null = NULL, conf.level = 0.95, alternative = "two-sided",
  standard_error = "auto", n_resamples = 1999, interval = "auto", seed = NULL,
  empty = NULL, ordered = NULL, reduced_size = NULL, jackknife = NULL, title = NULL,
  overwrite = FALSE, methods = NULL, design = NULL, sampling = NULL,
  population_size = NULL, na.rm = FALSE, ranks = NULL)
}
\arguments{
  \item{y, data, set_size, ranks, subset}{The sample: see \code{\link{jps_sample}}.}
  \item{file}{The name of the page, ending in \code{.html}.}
  \item{domain}{A column, whose levels are each estimated; or a condition, for one subgroup.}
  % generate.py writes the usage, and the items from here to the dots.
  \item{of}{Another of the sample's columns, to analyse in place of the one that was ranked for. It is named, or has a value for each unit. It may be an expression in the data: see \code{\link{jps_domains}}.}
  \item{contrast}{Two groups, to get the first one's mean minus the second's.}
  \item{ratio}{Two columns, to get the first one's mean over the second's.}
  \item{quantity}{What to estimate. By default it is the mean, or a quantile if a level is given. The choices are \code{"mean"}, \code{"total"}, \code{"proportion"}, \code{"quantile"}, \code{"variance"}.}
  \item{method}{One method or several; by default, all that apply. The first is the one reported. The choices are \code{"auto"}, \code{"covariate"}, \code{"ranks"}, \code{"srs"}, \code{"standard"}, \code{"isotonic"}, \code{"restricted"}, \code{"reduced"}, \code{"equal_weight"}, \code{"precision_weight"}, \code{"agreement"}, \code{"min_variance"}, \code{"frey_feeman"}, \code{"moment"}, \code{"likelihood"}, \code{"symmetric"}, \code{"calibrated"}.}
  \item{p}{The level of a quantile, strictly between 0 and 1. That of the median is 0.5. There may be several.}
  \item{null}{A value to test the estimate against.}
  \item{conf.level}{The confidence level, between 0 and 1. It may also be called \code{confidence_level}.}
  \item{alternative}{With less, the interval is an upper limit alone, and a test's alternative is that the quantity is below its null value. With greater, they are a lower limit and above it. The choices are \code{"two-sided"}, \code{"less"}, \code{"greater"}. \code{"two.sided"} is taken too.}
  \item{standard_error}{How the standard error is found. The default picks the formula that suits the method and the design. The choices are \code{"auto"}, \code{"jackknife"}, \code{"bootstrap"}, \code{"unbiased"}, \code{"equation_4"}, \code{"equation_5"}, \code{"empirical"}, \code{"plugin"}, \code{"binomial"}, \code{"asymptotic"}, \code{"unranked"}.}
  \item{n_resamples}{The number of resamples, if the bootstrap is used.}
  \item{interval}{The kind of interval. The default suits the quantity, and uses no random numbers. The choices are \code{"auto"}, \code{"conservative"}, \code{"t"}, \code{"percentile"}, \code{"studentized"}, \code{"exact"}, \code{"empirical_likelihood"}, \code{"kaplan_meier"}, or \code{NULL} for none.}
  \item{seed}{The seed of any random numbers: see \link{pyjps-package} for the default. It may also be called \code{rng}.}
  \item{empty}{How the isotonic method fills an empty rank. The default is average. The choices are \code{"average"}, \code{"below"}, \code{"above"}.}
  \item{ordered}{Add stochastic order to the constraints of the restricted method.}
  \item{reduced_size}{The smaller set size of the reduced method.}
  \item{jackknife}{The jackknife's factor in the methods that combine rankers. The default is usual. The choices are \code{"usual"}, \code{"ozturk_kravchuk"}.}
  \item{title}{The report's heading.}
  \item{overwrite}{Replace an output that exists. A file that was read is never replaced.}
  \item{methods}{Another name for the method or methods.}
  \item{design}{With jps the units were chosen at random, and then ranked; with rss they were chosen by their ranks. The default is jps, or rss for a table with a column for each rank. The choices are \code{"jps"}, \code{"rss"}.}
  \item{sampling}{Whether sets could share units. By default they were drawn independently. The choices are \code{"independent"}, \code{"without_replacement"}, \code{"superpopulation"}.}
  \item{population_size}{How many units the population has.}
  \item{na.rm}{Leave out the rows that lack a value, and say how many. They are refused otherwise. It may also be called \code{drop_incomplete}.}
  \item{\dots}{The other options of \code{\link{jps_sample}}.
    \readingOptions}
}
\value{
The page's path, invisibly.
}
\examples{
if (jps_available()) {
  set.seed(1)
  s <- jps_draw_jps("normal(50, 4)", n = 30, set_size = 4, ranking = 0.9)
  jps_report(s, file = tempfile(fileext = ".html"))
}
}
