\name{jps_sample}
\alias{jps_sample}
\alias{jps_read_sample}
\alias{jps_read_groups}
\title{Give or read a ranked sample}
\description{
Every function that analyses a sample takes it in any of these forms:
\itemize{
  \item a formula and a data frame, \code{y ~ ranker1 + ranker2, data};
  \item a vector of measurements, and a vector, matrix or data frame of ranks;
  \item a data frame or a file (CSV, TSV, xlsx, xls, ods, rds, rda, dta, sav) whose columns can be inferred;
  \item the result of \code{jps_sample}, which carries its design.
}
Ranks run from 1 (smallest) to the set size, and a tie is written \code{"2-3"}.
Factors are read by their labels. An ordered factor of words may hold ranks, if it has a level for each.
A missing value is an error, unless \code{drop_incomplete = TRUE}. Values that a column from haven
declares to be missing count as missing, and \code{integer64} columns are read as numbers.
}
\usage{
jps_sample(y, data = NULL, set_size = NULL, ..., ranks = NULL)
jps_read_sample(file, set_size = NULL, ...)
jps_read_groups(file, by, set_size = NULL, ...)
}
\arguments{
  \item{y}{A formula, measurements, a data frame or a file.}
  \item{data}{The data frame for a formula; or the ranks, after a vector.}
  \item{set_size}{The number of units in each comparison set.}
  \item{\dots}{\code{design} (\code{"jps"} or \code{"rss"}); \code{scheme}, a modified RSS such as
    \code{"median"}, \code{"percentile(0.25)"} or \code{"double"}; \code{sampling} (\code{"independent"},
    \code{"without_replacement"} or \code{"superpopulation"}); \code{population_size};
    \code{rank_probabilities}, a matrix with a column for each rank, in place of ranks;
    \code{drop_incomplete}; \code{missing}, codes such as \code{-999} that stand for a missing value.
    For a row for each unit of each set: \code{sets}, \code{rank_by} (or the right side of a formula) and
    \code{descending}; and \code{frame}, the covariates of the whole population.
    For files also \code{layout}, \code{decimal}, \code{sheet}, \code{encoding}, \code{header_row}, and
    the column names \code{y} and \code{ranks}.}
  \item{ranks}{The ranks, if they are given by name.}
  \item{file}{A path or a data frame.}
  \item{by}{The column that names the groups.}
}
\value{
A data frame of class \code{pyjps_sample}, with the design in columns of its own. \code{jps_read_groups} gives a named list of them.
}
\examples{
if (jps_available()) {
  jps_sample(c(8.3, 14.7, 18.7), c(2, 1, "2-3"), set_size = 3)
}
}
