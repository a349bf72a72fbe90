in_cycles <- function(y) jps_sample(y, rep(1:3, each = 3), 3, design = "rss")

test_small("the rank tests and the AUC give the reference values", {
  need_python()
  x <- in_cycles(c(2.1, 3.4, 1.2, 4.0, 2.9, 5.3, 6.8, 4.6, 9.5))
  y <- in_cycles(c(3.1, 4.4, 2.5, 5.9, 7.2, 4.2, 8.1, 6.3, 11.0))
  expect_equal(jps_rank_sum_test(y, x, alternative = "greater")$p_value, 0.038375)
  expect_equal(c(confint(jps_rank_sum_test(y, x, method = "bohn_wolfe"))), c(-0.4, 3.2))
  expect_equal(jps_signed_rank_test(x, value = 2.48, alternative = "greater")$p_value, 0.00297347, tolerance = 1e-5)
  expect_equal(c(confint(jps_auc(y, x, interval = "empirical_likelihood"))), c(0.504841, 0.803543), tolerance = 1e-5)
  expect_equal(jps_signed_rank_test(x, 2.48, alternative = "two.sided")$p_value, 2 * 0.00297347, tolerance = 1e-5)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(jps_rank_sum_test(y, x)))
})

test_small("sets of one give wilcox.test", {
  need_python()
  a <- c(1.83, 0.5, 1.62, 2.48, 1.68, 1.88, 1.55, 3.06, 1.3)
  b <- c(0.878, 0.647, 0.598, 2.05, 1.06, 1.29, 1.07, 3.14)
  alone <- function(y) jps_sample(y, rep(1, length(y)), 1)
  same <- function(ours, theirs) {
    expect_equal(
      c(ours$statistic, ours$p_value, ours$estimate, ours$low, ours$high),
      unname(c(theirs$statistic, theirs$p.value, theirs$estimate, theirs$conf.int))
    )
  }
  same(jps_rank_sum_test(alone(a), alone(b)), stats::wilcox.test(a, b, conf.int = TRUE))
  same(jps_signed_rank_test(alone(a), value = 1.001), stats::wilcox.test(a, mu = 1.001, conf.int = TRUE))
})
