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
jps_rank_sum_test(first, second, ...)
jps_signed_rank_test(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_auc(cases, controls, ...)
}
\arguments{
  \item{first, second, cases, controls}{Results of \code{\link{jps_sample}}.}
  \item{y, data, set_size, ranks}{The sample: see \code{\link{jps_sample}}.}
  \item{\dots}{\code{confidence_level}, and \code{alternative}: \code{"two-sided"}, \code{"less"}, or
    \code{"greater"}, which says that the first group tends to be larger. The tests take \code{value}, the null
    shift or centre, and \code{n_resamples}. The rank-sum test takes \code{method}: \code{"within_ranks"} or
    \code{"bohn_wolfe"}. The AUC takes \code{interval}: \code{"auto"}, \code{"t"}, \code{"empirical_likelihood"}
    or \code{NULL}.}
}
\details{
The default rank-sum test compares only units of the same rank. It holds for any ranker, if both groups share a
set size and a ranking process. Bohn and Wolfe's test and the signed-rank test assume perfect ranking, and otherwise
reject too often; where their null law is simulated, \code{set.seed} makes it repeatable. The AUC holds for any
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
