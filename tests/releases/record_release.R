# Save the R package's own objects. record_release.py gives it a table of lambs, one of a trial, and
# the pattern of the files' names.
library(pyjps)
arguments <- commandArgs(trailingOnly = TRUE)
lambs <- read.csv(arguments[1], stringsAsFactors = TRUE)
lambs$born <- as.Date(lambs$born)
lambs$twin <- as.logical(lambs$twin)
plots <- read.csv(arguments[2])

sample <- jps_sample(weight ~ rank, lambs, set_size = 3)
halves <- lapply(list(north = 1:9, south = 10:18), function(rows) {
  jps_sample(weight ~ rank, lambs[rows, ], set_size = 3)
})
objects <- list(
  sample = sample,
  strata = jps_stratified(halves, c(north = 600, south = 400)),
  estimate = jps_mean(sample, method = "standard", interval = "t"),
  estimates = jps_quantile(sample, p = c(0.25, 0.5)),
  test = jps_mean_test(sample, value = 4),
  cdf = jps_cdf(sample, method = "standard"),
  comparison = jps_compare(sample),
  trial = jps_trial(plots, treatment = variety, block = block, plot = plot)
)
for (name in names(objects)) saveRDS(objects[[name]], sprintf(arguments[3], name))
