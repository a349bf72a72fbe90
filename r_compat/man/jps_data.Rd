\name{jps_data}
\alias{jps_data}
\alias{jps_data_info}
\alias{jps_datasets}
\alias{jps_reproduce}
\alias{jps_studies}
\title{Real data, and the published studies}
\description{
Data sets are downloaded on first use, checked and cached; the environment variable
\code{PYJPS_DATA_DIR} names the cache. \code{jps_data_info} gives the credit and the terms of use.
\code{jps_reproduce} recomputes a table or figure of one of the five papers.
}
\usage{
jps_data(name)
jps_data_info(name)
jps_datasets()
jps_reproduce(name, ..., quick = FALSE, workers = 1)
jps_studies()
}
\arguments{
  \item{name}{A name from \code{jps_datasets()} or \code{jps_studies()}.}
  \item{quick}{Whether to use few replicates.}
  \item{workers}{How many cores to use, or the address of a Dask scheduler.}
  \item{\dots}{\code{data}, a named list of your own copies of the papers' data.}
}
\value{
A data frame; a card; or a list whose \code{table} has the published and computed values.
}
\examples{
if (jps_available()) {
  print(jps_data_info("mammals"))
  jps_reproduce("frey-2011-table-3")
}
}
