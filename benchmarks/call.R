# The seconds that jps_mean and lm take on so many units: the fastest of several rounds, taken in turn.
library(pyjps)
n <- as.numeric(commandArgs(trailingOnly = TRUE))
set.seed(1)
d <- data.frame(rank = sample(4, n, replace = TRUE))
d$weight <- round(rnorm(n, 10 + d$rank), 2)
jobs <- list(function() jps_mean(weight ~ rank, d, set_size = 4), function() lm(weight ~ rank, d))
calls <- if (n < 1000) 100 else 3
each <- function(job) system.time(for (i in 1:calls) job(), gcFirst = FALSE)[["elapsed"]] / calls
cat(apply(replicate(12, vapply(jobs, each, 0)), 1, min))
