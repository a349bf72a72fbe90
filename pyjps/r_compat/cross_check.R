# R's side of pyjps.r_compat.cross_check(): every figure, from the raw values and ranks.
function(input) {
  y <- input$y
  H <- input$set_size
  at <- input$at
  ranks <- input$ranks
  shares <- if (is.null(ranks)) {
    apply(input$probabilities, c(1, 3), mean)
  } else {
    matrix(sapply(seq_len(H), function(h) rowMeans(ranks == h)), ncol = H)
  }
  counts <- colSums(shares)
  seen <- which(counts > 0)
  by_stratum <- function(g) vapply(seen, function(h) stats::weighted.mean(g, shares[, h]), 0)
  means <- by_stratum(y)
  fitted <- Iso::pava(means, counts[seen])

  fill <- function(values, from_below) {
    below <- pmax(findInterval(seq_len(H), seen), 1)
    above <- pmin(findInterval(seq_len(H), seen, left.open = TRUE) + 1, length(seen))
    from_below * values[below] + (1 - from_below) * values[above]
  }

  standard_cdf <- function(t) {
    if (is.null(ranks)) return(vapply(t, function(one) mean(by_stratum(y <= one)), 0))
    steps <- lapply(split(rep(y, ncol(ranks)), ranks), function(values) stats::ecdf(values)(t))
    Reduce(`+`, steps) / length(steps)
  }
  order_cdfs <- function(p) outer(p, seq_len(H), function(p, r) stats::pbeta(p, r, H - r + 1))
  support <- sort(unique(y))
  mass <- diff(rbind(0, order_cdfs(standard_cdf(support))))

  reduction <- function(K) {
    outer(seq_len(H), seq_len(K), function(h, k) stats::dhyper(k - 1, h - 1, H - h, K - 1))
  }
  reduced_mean <- function(K) {
    weights <- shares %*% reduction(K)
    mean((colSums(weights * y) / colSums(weights))[colSums(weights) > 0])
  }

  # An augmented Lagrangian around optim(), adding each subset's constraint once it is violated.
  restricted <- function(t) {
    x <- colSums(shares * (y <= t))
    failures <- colSums(shares * (y > t))
    if (sum(x) == 0 || sum(failures) == 0) return(rep(as.numeric(sum(x) > 0), length(seen)))
    subsets <- matrix(0, 0, H)
    prices <- numeric(0)
    p <- rep(sum(x) / sum(counts), H)
    excess <- function(p) drop(subsets %*% p) - cumsum(order_cdfs(mean(p)))[rowSums(subsets)]
    stiffness <- 20 * sum(counts)
    pull <- function(p) pmax(prices + stiffness * excess(p), 0)
    cost <- function(p) -sum(x * log(p) + failures * log1p(-p)) + sum(pull(p)^2) / (2 * stiffness)
    slope <- function(p) {
      bound <- cumsum(stats::dbeta(mean(p), seq_len(H), H:1))[rowSums(subsets)] / H
      failures / (1 - p) - x / p + drop(pull(p) %*% (subsets - bound))
    }
    for (round in 1:300) {
      previous <- p
      p <- stats::optim(p, cost, slope, method = "L-BFGS-B", lower = 1e-9, upper = 1 - 1e-9,
                        control = list(factr = 1, maxit = 2000))$par
      prices <- pull(p)
      violation <- cumsum(sort(p, decreasing = TRUE) - order_cdfs(mean(p)))
      if (max(violation) < 1e-8 && max(abs(p - previous)) < 1e-7) break
      for (size in which(violation > 1e-8)) {
        subsets <- unique(rbind(subsets, as.numeric(rank(-p, ties.method = "first") <= size)))
      }
      prices <- c(prices, numeric(nrow(subsets) - length(prices)))
    }
    p[seen]
  }

  list(
    standard_mean = mean(means),
    isotonic_strata = fitted,
    isotonic_mean = sapply(c(0.5, 1, 0), function(rule) mean(fill(fitted, rule))),
    isotonic_cdf = sapply(at, function(t) Iso::pava(by_stratum(y <= t), counts[seen], decreasing = TRUE)),
    isotonic_unweighted = if (!is.null(ranks)) {
      repeats <- tabulate(ranks, H)[seen]
      stats::isoreg(rep(means - mean(y), repeats))$yf[cumsum(repeats)] + mean(y)
    },
    srs_cdf = stats::ecdf(y)(at),
    standard_cdf = standard_cdf(at),
    plugin_cdfs = t(order_cdfs(standard_cdf(at))),
    plugin_variances = if (length(y) > 1) colSums(mass * outer(support, fill(fitted, 0.5), "-")^2),
    reduction_weights = unlist(lapply(seq_len(H), function(K) t(reduction(K)))),
    reduced_mean = sapply(seq_len(H), reduced_mean),
    quantiles = stats::quantile(y, input$levels, type = 2, names = FALSE),
    restricted_fit = if (H <= input$most_strata) sapply(at, restricted)
  )
}
