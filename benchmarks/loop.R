# Seconds a replicate for the standard and isotonic means, written the plain way.
n <- 20
H <- 5
replicates <- 10000
run <- function() {
  found <- matrix(0, replicates, 2)
  for (i in seq_len(replicates)) {
    sets <- matrix(rnorm(n * H), n)
    y <- sets[, 1]
    rank <- rowSums(sets <= y)
    means <- tapply(y, rank, mean)
    counts <- tabulate(rank, H)
    fitted <- Iso::pava(means, counts[counts > 0])
    found[i, ] <- c(mean(means), mean(fitted[pmax(cumsum(counts > 0), 1)]))
  }
  found
}
cat(min(replicate(3, system.time(run())[["elapsed"]])) / replicates)
