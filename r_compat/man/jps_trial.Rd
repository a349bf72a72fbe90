\name{jps_trial}
\alias{jps_trial}
\title{Analyse a field trial with a ranked sample in each plot}
\description{
Each plot is reduced to its mean, which uses its ranks if it had its own sets. The plots of one treatment in one block
are averaged. The treatments are compared on those means, by the F test and by Tukey's method, and each gets its own
error variance if their spreads differ. The result can be printed, plotted, tidied, and given to \code{\link{jps_report}}.
}
\usage{
jps_trial(data, set_size = NULL, ..., subset = NULL, treatment, plot = NULL,
  block = NULL, separate = FALSE, y = NULL, ranks = NULL, method = "auto",
  design = NULL, scheme = NULL, sampling = NULL, population_size = NULL,
  rank_probabilities = NULL, layout = "auto", sets = NULL, rank_by = NULL,
  descending = NULL, unit = NULL, detection_limit = NULL, qualifier = NULL,
  na.rm = FALSE, missing = NULL, header_row = NULL, sheet = NULL, encoding = NULL,
  decimal = NULL, as_is = FALSE, boundary = NULL, cell_size = NULL, frame = NULL,
  frame_sheet = NULL, frame_header_row = NULL, frame_decimal = NULL,
  frame_encoding = NULL, frame_missing = NULL, empty = NULL, ordered = NULL,
  reduced_size = NULL, jackknife = NULL, conf.level = 0.95)
}
\arguments{
  \item{data}{A data frame or a file, with a row for each measured unit.}
  \item{treatment, plot, block}{The columns of the treatments, of the plots, and of any blocks. Several
    columns may name a block, as in \code{block = c("site", "block")}. With a data frame,
    these and \code{y} and \code{ranks} may be expressions in its columns, such as \code{factor(nitrogen)} or \code{log(grain)}.}
  \item{y, ranks}{The columns of the measurements and of their ranks.}
  \item{subset}{The rows of a data frame to use, such as \code{block < 4}. It should keep or leave out whole plots.}
  % generate.py writes the usage, and the items from here to the dots.
  \item{set_size}{The number of units in each comparison set, unless the table says.}
  \item{separate}{Each plot was ranked in its own sets. Otherwise, unless the table shows that, a plot's mean is not corrected by its ranks.}
  \item{method}{The estimator. The default suits the design; for a subgroup or another column it is calibrated, and only a weighted mean applies. The choices are \code{"auto"}, \code{"covariate"}, \code{"ranks"}, \code{"srs"}, \code{"standard"}, \code{"isotonic"}, \code{"restricted"}, \code{"reduced"}, \code{"equal_weight"}, \code{"precision_weight"}, \code{"agreement"}, \code{"min_variance"}, \code{"frey_feeman"}, \code{"moment"}, \code{"likelihood"}, \code{"symmetric"}, \code{"calibrated"}.}
  \item{design}{With jps the units were chosen at random, and then ranked; with rss they were chosen by their ranks. The default is jps, or rss for a table with a column for each rank. The choices are \code{"jps"}, \code{"rss"}.}
  \item{scheme}{For a modified RSS, its name: balanced, median, extreme, balanced_groups, double, percentile(p), l(alpha), truncation(alpha), robust_extreme(alpha).}
  \item{sampling}{Whether sets could share units. By default they were drawn independently. The choices are \code{"independent"}, \code{"without_replacement"}, \code{"superpopulation"}.}
  \item{population_size}{How many units the population has.}
  \item{rank_probabilities}{In place of ranks: for each ranker, a column with the probability of each rank.}
  \item{layout}{A long table has a row for each unit. A wide one has a column for each rank, or for each set of a scheme's cycle. The choices are \code{"auto"}, \code{"long"}, \code{"wide"}.}
  \item{sets}{If the table has a row for each unit of each set, the column that names the sets. The measured unit is the row with a measurement.}
  \item{rank_by}{Covariates or scores to rank by. Their values are used too.}
  \item{descending}{Those of the covariates that fall as the measurement rises.}
  \item{unit}{If a unit has several rows, such as a laboratory's duplicates, the columns that name it. Its rows are averaged, and must agree on its rank.}
  \item{detection_limit}{The detection limit, or the column that holds it. A cell such as <0.5 gives its own.}
  \item{qualifier}{The column that marks the non-detects, by U, < or a truth value.}
  \item{na.rm}{Leave out the rows that lack a value, and say how many. They are refused otherwise. It may also be called \code{drop_incomplete}.}
  \item{missing}{Codes that stand for a missing value, such as -999 or lost. They become \code{NA} before a formula or an expression is evaluated.}
  \item{header_row}{The row that names the columns, or 0 if none does. It is otherwise found.}
  \item{sheet}{The worksheet, the object in a file of R's, or a map's layer.}
  \item{encoding}{The encoding of a text file, such as cp1252.}
  \item{decimal}{The decimal mark, if the numbers could be read in two ways. The choices are \code{"."}, \code{","}.}
  \item{as_is}{Take every row and cell as it stands, and ask nothing about a row that looks like a total or a value that looks like a code.}
  \item{boundary}{Polygons that a map is clipped to, in any coordinate system. Their columns can name groups.}
  \item{cell_size}{The side of a plot, in metres. A finer image is averaged up to cells of that size.}
  \item{frame}{The list or map of all units, with the covariates to rank by.}
  \item{frame_sheet}{The frame's worksheet, object or layer.}
  \item{frame_header_row}{The row that names the frame's columns.}
  \item{frame_decimal}{The frame's decimal mark, if it differs from the sample's. The choices are \code{"."}, \code{","}.}
  \item{frame_encoding}{The frame's encoding.}
  \item{frame_missing}{The frame's codes for a missing value, if they differ from the sample's.}
  \item{empty}{How the isotonic method fills an empty rank. The default is average. The choices are \code{"average"}, \code{"below"}, \code{"above"}.}
  \item{ordered}{Add stochastic order to the constraints of the restricted method.}
  \item{reduced_size}{The smaller set size of the reduced method.}
  \item{jackknife}{The jackknife's factor in the methods that combine rankers. The default is usual. The choices are \code{"usual"}, \code{"ozturk_kravchuk"}.}
  \item{conf.level}{The confidence level, between 0 and 1. It may also be called \code{confidence_level}.}
  \item{\dots}{Any of these options under its other name, if it has one.}
}
\value{
A list of class \code{pyjps_trial} with \code{statistic}, \code{df}, \code{p_value}, the data frames \code{anova},
\code{means}, \code{contrasts} and \code{plots}, and \code{within_share}: the share of the error variance that comes
from sampling within plots, which is all that ranking can reduce. In \code{means}, two treatments share one of their
\code{letters} unless Tukey's comparison shows that they differ.
\code{coef} gives the treatments' means, and \code{confint} the interval of each, at any level.
}
\examples{
if (jps_available()) {
  field <- data.frame(
    block = rep(1:3, each = 4), variety = rep(c("a", "a", "b", "b"), 3), rank = 1:2,
    grain = c(3, 5, 6, 8, 4, 5, 7, 10, 2, 6, 6, 7)
  )
  jps_trial(field, 2, treatment = variety, block = block, design = "rss")
}
}
