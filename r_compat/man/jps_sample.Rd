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
A missing value is an error, unless \code{na.rm = TRUE}. Values that a column from haven
declares to be missing count as missing, and \code{integer64} columns are read as numbers.
}
\usage{
jps_sample(y, data = NULL, set_size = NULL, ..., subset = NULL, ranks = NULL,
  design = NULL, scheme = NULL, sampling = NULL, population_size = NULL,
  rank_probabilities = NULL, layout = "auto", sets = NULL, rank_by = NULL,
  descending = NULL, unit = NULL, detection_limit = NULL, qualifier = NULL,
  na.rm = FALSE, missing = NULL, header_row = NULL, sheet = NULL, encoding = NULL,
  decimal = NULL, as_is = FALSE, boundary = NULL, cell_size = NULL, frame = NULL,
  frame_sheet = NULL, frame_header_row = NULL, frame_decimal = NULL,
  frame_encoding = NULL, frame_missing = NULL)
jps_read_sample(file, set_size = NULL, ..., y = NULL, ranks = NULL, design = NULL,
  scheme = NULL, sampling = NULL, population_size = NULL, rank_probabilities = NULL,
  layout = "auto", sets = NULL, rank_by = NULL, descending = NULL, unit = NULL,
  detection_limit = NULL, qualifier = NULL, na.rm = FALSE, missing = NULL,
  header_row = NULL, sheet = NULL, encoding = NULL, decimal = NULL, as_is = FALSE,
  boundary = NULL, cell_size = NULL, frame = NULL, frame_sheet = NULL,
  frame_header_row = NULL, frame_decimal = NULL, frame_encoding = NULL,
  frame_missing = NULL)
jps_read_groups(file, by, set_size = NULL, ..., separate = FALSE, sizes = NULL,
  y = NULL, ranks = NULL, design = NULL, scheme = NULL, sampling = NULL,
  population_size = NULL, rank_probabilities = NULL, layout = "auto", sets = NULL,
  rank_by = NULL, descending = NULL, unit = NULL, detection_limit = NULL,
  qualifier = NULL, na.rm = FALSE, missing = NULL, header_row = NULL, sheet = NULL,
  encoding = NULL, decimal = NULL, as_is = FALSE, boundary = NULL, cell_size = NULL,
  frame = NULL, frame_sheet = NULL, frame_header_row = NULL, frame_decimal = NULL,
  frame_encoding = NULL, frame_missing = NULL)
}
\arguments{
  \item{y}{A formula, measurements, a data frame or a file. When reading a file, the name of its column of
    measurements.}
  \item{data}{The data frame for a formula, which may also come first; or the ranks, after a vector.}
  \item{subset}{The rows to use, as in \code{\link[stats]{lm}}. See the section on subsets and groups.}
  \item{ranks}{The ranks, if they are given by name; or the names of their columns.}
  \item{rank_probabilities}{In place of ranks: a matrix with a column for each rank, or the names of such columns.}
  \item{file}{A path or a data frame.}
  \item{by}{The column that names the groups.}
  % generate.py writes the usage, and the items from here to the dots.
  \item{set_size}{The number of units in each comparison set, unless the table says.}
  \item{design}{With jps the units were chosen at random, and then ranked; with rss they were chosen by their ranks. The default is jps, or rss for a table with a column for each rank. The choices are \code{"jps"}, \code{"rss"}.}
  \item{scheme}{For a modified RSS, its name: balanced, median, extreme, balanced_groups, double, percentile(p), l(alpha), truncation(alpha), robust_extreme(alpha).}
  \item{sampling}{Whether sets could share units. By default they were drawn independently. The choices are \code{"independent"}, \code{"without_replacement"}, \code{"superpopulation"}.}
  \item{population_size}{How many units the population has.}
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
  \item{separate}{Each group was ranked in its own sets. Otherwise, unless the table shows that, the groups are estimated as domains of one sample.}
  \item{sizes}{How many units each group has. By default they are in a column population_size.}
  \item{\dots}{\code{below_limit} and \code{above_limit} mark the values that are limits; text such as \code{"<0.5"}
    does so too, as do a \code{qualifier} column, and \code{"ND"} with its \code{detection_limit}. An expression that
    computes with such a column is refused.}
}
\section{Subsets and groups}{
A \code{subset}, the groups of a formula \code{y ~ rank | group} or of \code{jps_read_groups}, and rows that are taken
from a sample by \code{[} are estimated as domains of the whole sample: see \code{\link{jps_domains}}. That is valid
however the sets were formed. A total, a rank test and an RSS whose groups have different allocations are refused
with a question. A row outside the subset is dropped if it lacks its measurement or its ranks.

They are samples of their own if the table shows that they were ranked separately, or if you say so. Give
\code{separate = TRUE} or \code{sizes} to the function that has the subset or the formula, or pass the groups to
\code{\link{jps_stratified}} or \code{\link{jps_two_stage}}. The rows outside the subset are then not read.
For replicate weights, take the subset of the design that \code{\link{jps_svrepdesign}} gives for the whole sample.
}
\value{
A data frame of class \code{pyjps_sample}, with the design in columns of its own.
\code{jps_read_groups} gives a named list of them.

The other columns of the data come last, with their classes, for the rows that were kept. One whose name would
suggest a role, such as \code{y}, \code{old_rank} or \code{design}, gets the suffix \code{__other}.
The dot in \code{y ~ .} does not stand for these columns.

A sample keeps its frame through \code{[}, \code{subset}, \code{transform} and \code{within}, but not through
\code{cbind} or \code{merge}. With \code{sets}, the right side of a formula may list the covariates. A formula
without it uses only the ranks, and says so if there are covariates.
}
\examples{
if (jps_available()) {
  jps_sample(c(8.3, 14.7, 18.7), c(2, 1, "2-3"), set_size = 3)
}
}
