\name{jps_plan}
\alias{jps_plan}
\alias{jps_field_sheet}
\alias{jps_ranker_copy}
\alias{jps_write_sheet}
\alias{jps_write_points}
\alias{jps_top_up}
\title{Plan a sample and draw its field sheet}
\description{
\code{jps_plan} gives the sample size, set size and allocation for SRS, JPS and RSS.
\code{jps_field_sheet} draws comparison sets, with blanks for the ranks and measurements.
\code{jps_ranker_copy} hides which unit is measured. \code{jps_top_up} says which ranks of an RSS to measure next.

\code{jps_write_sheet} writes a sheet that a spreadsheet opens unchanged. \code{jps_write_points} writes its units for
a GPS: those to measure, or every unit of each set if a person ranks. Maps need \code{jps_install(extras = "maps")}.
}
\usage{
jps_plan(source, ..., sizes = NULL, margin = NULL, budget = NULL, effect = NULL,
  power = NULL, groups = 1, conf.level = 0.95, alternative = "two-sided",
  correlation = NULL, measuring_cost = 1, ranking_cost = 0, set_sizes = c(2, 3, 4, 5),
  seed = 0, sampling = NULL, population_size = NULL, y = NULL, rank_by = NULL,
  by = NULL, boundary = NULL, cell_size = NULL, na.rm = FALSE, missing = NULL,
  header_row = NULL, sheet = NULL, encoding = NULL, decimal = NULL, as_is = FALSE)
jps_field_sheet(units, n = NULL, ..., set_size = NULL, design = NULL, allocation = NULL,
  scheme = NULL, rankers = 1, sampling = "without_replacement", descending = NULL,
  exclude = NULL, seed = NULL, rank_by = NULL, column = NULL, carry = NULL, by = NULL,
  na.rm = FALSE, missing = NULL, header_row = NULL, sheet = NULL, encoding = NULL,
  decimal = NULL, as_is = FALSE, boundary = NULL, cell_size = NULL)
jps_ranker_copy(sheet)
jps_write_sheet(sheet, file, overwrite = FALSE)
jps_write_points(sheet, file, overwrite = FALSE)
jps_top_up(source, ..., n = NULL, method = NULL, variances = NULL)
}
\arguments{
  \item{source}{A pilot \code{\link{jps_sample}}, values, or a distribution such as \code{"normal(50, 4)"}.}
  \item{sizes}{The sizes of regions, by name, for a list of sources.}
  \item{units}{The names of all the units, a data frame with a row for each, or the path of a table or a map.}
  \item{exclude}{An earlier sheet, or a list of them, whose units are not drawn again.}
  \item{file}{For a sheet, a name that ends in \code{.xlsx}, \code{.csv} or \code{.tsv}. For points, in
    \code{.geojson}, \code{.gpx} or \code{.kml}.}
  \item{overwrite}{Whether to replace a file that exists.}
  \item{n}{How many units to measure; with \code{by}, in each group, or by the groups' names.}
  \item{sheet}{A field sheet. In \code{jps_plan} and \code{jps_field_sheet}, the worksheet or the layer to read.}
  % generate.py writes the usage, and the items from here to the dots.
  \item{margin}{The median half-width that is wanted, as a number or as a percent of the mean, such as 10\%.}
  \item{budget}{The most to spend.}
  \item{effect}{The departure from the population's mean that a test should detect.}
  \item{power}{The chance that the test detects the effect, which is 0.8 by default. The level of the test is 1 minus the confidence level.}
  \item{groups}{With 2, the plan compares two groups of n units each.}
  \item{conf.level}{The confidence level, between 0 and 1. It may also be called \code{confidence_level}.}
  \item{alternative}{With less, the interval is an upper limit alone, and a test's alternative is that the quantity is below its null value. With greater, they are a lower limit and above it. The choices are \code{"two-sided"}, \code{"less"}, \code{"greater"}. \code{"two.sided"} is taken too.}
  \item{correlation}{The quality of the ranking in Dell and Clutter's model, from 0 (random) to 1 (perfect). By default it is the pilot's; for a small pilot, the low end of its range.}
  \item{measuring_cost}{The cost of measuring one unit.}
  \item{ranking_cost}{The cost of finding and ranking one unit.}
  \item{set_sizes}{The set sizes to try.}
  \item{seed}{The seed of any random numbers: see \link{pyjps-package} for the default. It may also be called \code{rng}.}
  \item{sampling}{How the sets are drawn from the population. By default it is as in the pilot. The choices are \code{"independent"}, \code{"without_replacement"}, \code{"superpopulation"}. In \code{jps_field_sheet}: Independent sets may share units. The choices are \code{"without_replacement"}, \code{"independent"}.}
  \item{population_size}{The number of units in the population; by default the pilot's. Unless the sampling is stated, it means sampling without replacement.}
  \item{y}{The column or band to measure.}
  \item{rank_by}{Columns to rank by, in place of a correlation. Each is rated, and the best is used. In \code{jps_field_sheet}: Covariates to rank by. The sheet then has every rank, the unit to measure and the covariates' values, so only the measurement is left to fill.}
  \item{by}{For a stratified sample, the column of regions. In \code{jps_field_sheet}: The column or columns of groups, each of which gets sets of its own. Columns that describe the groups, such as a plot's treatment and block, are copied to the end of the sheet.}
  \item{boundary}{Polygons that a map is clipped to, in any coordinate system. Their columns can name groups.}
  \item{cell_size}{The side of a plot, in metres. A finer image is averaged up to cells of that size.}
  \item{na.rm}{Leave out the rows that lack a value, and say how many. They are refused otherwise. It may also be called \code{drop_incomplete}.}
  \item{missing}{Codes that stand for a missing value, such as -999 or lost. They become \code{NA} before a formula or an expression is evaluated.}
  \item{header_row}{The row that names the columns, or 0 if none does. It is otherwise found.}
  \item{encoding}{The encoding of a text file, such as cp1252.}
  \item{decimal}{The decimal mark, if the numbers could be read in two ways. The choices are \code{"."}, \code{","}.}
  \item{as_is}{Take every row and cell as it stands, and ask nothing about a row that looks like a total or a value that looks like a code.}
  \item{set_size}{The number of units in each comparison set. It is needed unless there is an allocation.}
  \item{design}{Judgment post-stratification or ranked set sampling. The default is jps, or rss if there is an allocation or a scheme. The choices are \code{"jps"}, \code{"rss"}.}
  \item{allocation}{For an RSS, the number of units to measure at each rank, from the lowest.}
  \item{scheme}{For a modified RSS, its name: balanced, median, extreme, balanced_groups, double, percentile(p), l(alpha), truncation(alpha), robust_extreme(alpha).}
  \item{rankers}{The number of rankers, each of whom gets a column.}
  \item{descending}{Those of the covariates that fall as the measurement rises.}
  \item{column}{The column of the units' names, or several, such as a row and a column. With none, they are named by their rows.}
  \item{carry}{Columns to copy onto the sheet, such as coordinates. If covariates do the ranking, all are copied by default.}
  \item{method}{How to repair the allocation. The default, ratio_consistent, is never worse than balance at the same total. The repair adjusted_neyman takes the larger of each count and Neyman's at the present total, and balanced raises every rank to the largest count. The choices are \code{"ratio_consistent"}, \code{"adjusted_neyman"}, \code{"balanced"}.}
  \item{variances}{The variance at each rank. By default the sample's own are shrunk toward equal variances, since an allocation that follows a small sample's own biases the final mean.}
  \item{\dots}{Any of these options under its other name, if it has one.}
}
\value{
A list whose \code{table} has the best choice for each design; or the sheet, as a data frame.
}
\examples{
if (jps_available()) {
  print(jps_plan("normal(50, 4)", correlation = 0.8, margin = 1,
                 measuring_cost = 20, ranking_cost = 1))
  jps_field_sheet(1:100, n = 6, set_size = 3)
}
}
