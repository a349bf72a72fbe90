need_python()

set.seed(1)
field <- data.frame(plot = sprintf("P%03d", 1:200), ndvi = runif(200), farm = rep(1:10, 20))
field$biomass <- 10 * field$ndvi + rnorm(200)

test_small("a map becomes a sheet, and the filled sheet an estimate", {
  sheet <- jps_field_sheet(field[1:2], n = 12, set_size = 3, rank_by = "ndvi", design = "rss")
  sheet$y <- field$biomass[match(sheet$measure, field$plot)]
  expect_equal(jps_mean(sheet, method = "standard")$estimate, mean(sheet$y))
  expect_equal(jps_mean(sheet)$estimate, jps_mean(sheet, method = "covariate")$estimate)
  expect_false("measure" %in% names(jps_ranker_copy(sheet)))
  expect_equal(sum(jps_top_up(jps_sample(sheet), n = 4)$add), 4)
})

test_small("sets and frames survive the trip to R and back", {
  rows <- cbind(field[1:60, ], set = rep(1:15, each = 4))
  rows$biomass[seq_len(60) %% 4 != 1] <- NA
  direct <- jps_mean(biomass ~ ndvi, rows, sets = "set", frame = field)
  s <- jps_read_sample(rows, sets = "set", rank_by = "ndvi", y = "biomass", frame = field)
  expect_equal(jps_mean(s)$estimate, direct$estimate)
  expect_equal(jps_total(s)$estimate, 200 * direct$estimate)
  expect_gt(abs(jps_mean(biomass ~ ndvi, rows, sets = "set")$estimate - direct$estimate), 1e-6)
})

test_small("strata and clusters are reachable", {
  parts <- list(a = jps_draw_jps("normal", 12, 3), b = jps_draw_rss("normal(5, 1)", 9, 3))
  both <- jps_stratified(parts, c(b = 1, a = 3))
  means <- vapply(parts, function(part) jps_mean(part, method = "standard")$estimate, 1)
  expect_equal(jps_mean(both, method = "standard")$estimate, sum(means * c(0.75, 0.25)))
  expect_output(print(both), "2 strata")
  expect_equal(jps_cdf(both)(100), 1)
  drawn <- jps_draw_two_stage(field, "farm", 4, 3, y = "biomass", cluster_sampling = "without_replacement")
  plain <- mean(vapply(drawn$parts, function(part) mean(part$y), 1))
  expect_equal(jps_total(drawn, method = "standard")$estimate, 200 * plain)
  expect_equal(jps_mean(jps_two_stage(drawn$parts, clusters = 10))$estimate, plain)
  plan <- jps_plan(list(a = "normal", b = "normal(0, 3)"), sizes = c(a = 1, b = 1), correlation = 0.8, budget = 40, set_sizes = 2)
  expect_equal(plan$table$regions[1], "a 10; b 30")
})

test_small("every target, the diagnosis and simulate take a stratified or two-stage sample", {
  need_python()
  farms <- data.frame(farm = rep(1:20, each = 12), y = rep(1:20 %% 3, each = 12) + (1:240 * 7) %% 11)
  draw <- function() jps_draw_two_stage(farms, "farm", 10, 4, y = "y", set_size = 2)
  set.seed(1)
  both <- jps_stratified(list(a = draw(), b = jps_draw_jps(farms$y, n = 12, set_size = 3)), c(a = 1, b = 1))
  expect_equal(jps_quantile(both)$estimate, median(jps_cdf(both)))
  expect_equal(jps_variance(both)$estimate, var(farms$y), tolerance = 0.4)
  expect_identical(jps_mean(both, interval = "percentile", n_resamples = 99)$variance_formula, "bootstrap")
  diagnosis <- jps_diagnose(both)
  expect_identical(diagnosis$rankers$part, c("a, within clusters", "b"))
  grDevices::pdf(NULL)
  expect_silent(plot(diagnosis))
  grDevices::dev.off()
  simulated <- function() {
    set.seed(2)
    jps_simulate(draw, truth = mean(farms$y), methods = "standard", replicates = 4)
  }
  first <- simulated()
  expect_identical(first, simulated())
  expect_gt(first$bias_se, 0)
  expect_error(jps_simulate(rweibull, n = 10, set_size = 2), "give its name")
})

test_that("a question about the frame is asked once, and a diagnosis needs no seed", {
  need_python()
  plots <- data.frame(plot = paste0("P", 1:200), ndvi = sin(1:200 * 7))
  seen <- transform(plots[1:60, ], set = rep(1:20, each = 3), ndvi = ndvi + 0.1)
  seen$y <- ifelse(1:60 %% 3 == 0, 5 + seen$ndvi + cos(1:60) / 3, NA)
  read <- function(...) suppressMessages(jps_sample(y ~ ndvi, seen, sets = "set", frame = plots, ...))
  expect_equal(remedies_of(read())[[2]], list(as_is = TRUE))
  expect_equal(nobs(suppressWarnings(jps_mean(read(as_is = TRUE)))), 20)
  p_values <- function() suppressWarnings(jps_diagnose(fat$y, fat$rank, 4))$tests$p_value
  expect_identical(p_values(), p_values())
})
