need_python()

test_small("results are plain objects with the usual methods", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  s <- jps_sample(y ~ rank, fat, 4)
  for (result in list(jps_mean(s), jps_quantile(s), jps_cdf(s), jps_compare(s), jps_mean_test(s, value = 20))) {
    file <- tempfile(fileext = ".rds")
    saveRDS(result, file)
    again <- readRDS(file)
    expect_equal(unname(coef(again)), result$estimate)
    expect_equal(unname(confint(again)[, 1]), as.data.frame(result)$low)
    expect_output(print(again), "auto")
    expect_invisible(plot(again))
  }
  for (result in list(s, jps_diagnose(s), jps_plan(s, margin = 3), jps_reproduce("frey-2011-table-3"))) {
    expect_s3_class(as.data.frame(result), "data.frame")
    expect_invisible(plot(result))
  }
})

test_that("the unranked method is R's t interval", {
  e <- jps_mean(y ~ rank, fat, 4, method = "srs", interval = "t", confidence_level = 0.9)
  expect_equal(c(confint(e)), c(stats::t.test(fat$y, conf.level = 0.9)$conf.int))
  expect_equal(colnames(confint(e)), c("5 %", "95 %"))
})

test_that("a CDF is a stepfun", {
  G <- jps_cdf(y ~ rank, fat, 4, method = "srs")
  at <- c(0, 8.3, 20, 40, NA)
  expect_equal(G(at), stats::ecdf(fat$y)(at))
  expect_equal(stats::knots(G), fat$y)
  expect_equal(jps_cdf_strata(y ~ rank, fat, 4, method = "standard", t = 18.7), c(1, 1 / 2, 1 / 3, 0))
  expect_equal(jps_cdf_band(y ~ rank, fat, 4, method = "srs")$low, G$low)
})

test_that("set.seed makes results repeatable", {
  draw <- function(seed) {
    set.seed(seed)
    list(
      jps_mean(y ~ rank, fat, 4, interval = "percentile")$low,
      jps_compare(y ~ rank, fat, 4, interval = "percentile", n_resamples = 99)$low,
      jps_draw_rss("normal", n = 6, set_size = 3)$y
    )
  }
  expect_identical(draw(1), draw(1))
  expect_false(any(mapply(identical, draw(1), draw(2))))
})

test_that("R functions can be passed in", {
  squares <- jps_expectation(y ~ rank, fat, 4, g = function(y) y^2, method = "standard")
  expect_equal(squares$estimate, mean(tapply(fat$y^2, fat$rank, mean)))
  mine <- list("srs", plain = function(s) mean(s$y), again = function(s) jps_mean(s, method = "srs"))
  table <- jps_simulate("normal", n = 5, set_size = 2, methods = mine, replicates = 10)
  expect_equal(table$method, c("srs", "plain", "again"))
  expect_equal(table$mse, rep(table$mse[1], 3))
})

test_small("planning, theory and groups are reachable", {
  expect_equal(jps_stratum_variances("uniform", set_size = 2), c(1, 1) / 18)
  expect_equal(jps_occupancy(2, 2), c(0, 0.5, 0.5))
  expect_equal(jps_exact_variance(jps_stratum_moments("normal", set_size = 1), n = 4), 0.25)
  expect_false(jps_is_feasible(c(1, 0)))
  medians <- jps_simulate("normal", n = 5, set_size = 2, target = "quantile", p = c(0.4, 0.5), replicates = 10)
  expect_equal(unique(medians$p), c(0.4, 0.5))
  tied <- jps_draw_jps(1:50, n = 12, set_size = 3, ranking = list(jps_within_tolerance(9), 0.8))
  expect_equal(jps_total(tied)$estimate, 50 * jps_mean(tied)$estimate)
  groups <- jps_read_groups(cbind(fat[1:2], farm = c("a", "b")), "farm", set_size = 4, separate = TRUE)
  welch <- stats::t.test(groups$a$y, groups$b$y)
  expect_equal(jps_difference(groups$a, groups$b, method = "srs")$p_value, welch$p.value)
  sheet <- jps_field_sheet(1:100, n = 10, set_size = 4)
  sheet[c("rank", "y")] <- fat[c("rank", "y")]
  expect_equal(standard_mean(sheet), standard)
})

test_small("data sets arrive as data frames", {
  need(all(jps_datasets()$cached), "the data sets are not in the cache")
  emergence <- jps_data("emergence")
  e <- jps_mean(seed_emergence ~ ., emergence, 4, method = "agreement", jackknife = "ozturk_kravchuk")
  expect_equal(round(c(e$estimate, e$standard_error), 3), c(1.108, 0.210))
  expect_type(jps_data("mammals")$species, "character")
  expect_equal(nrow(jps_draw_jps(jps_data("bodyfat"), n = 5, set_size = 3, ranking = "abdomen")), 5)
})

test_small("one-sided limits and warnings cross", {
  s <- jps_draw_jps("normal", n = 40, set_size = 4, ranking = "reversed", rng = 1)
  upper <- jps_mean(s, alternative = "less")
  expect_equal(colnames(confint(upper)), c("0 %", "95 %"))
  expect_equal(c(upper$low, upper$high), c(-Inf, jps_mean(s, confidence_level = 0.9)$high))
  expect_match(upper$warnings, "reversed")
  expect_equal(nrow(as.data.frame(upper)), 1)
  table <- jps_compare(s, alternative = "greater")
  expect_equal(colnames(confint(table)), c("5 %", "100 %"))
  expect_output(print(summary(table)), "Warning: The ranks look reversed")
})
