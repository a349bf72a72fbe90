plots <- data.frame(a = rep(1:4, 5), w = round(10 + rep(1:4, 5) + sin(1:20), 2))
plots <- transform(plots, z = w + cos(1:20), state = factor(ifelse(w > 12, "sick", "well"), c("well", "sick")))
plots <- plots[c(20:9, 1:7), ]

test_small("the advice on naming columns can be followed", {
  need_python()
  expect_equal(remedies_of(jps_mean(plots, set_size = 4)), list(list(y = "w"), list(y = "z")))
  expected <- jps_mean(w ~ a, plots, 4)$estimate
  expect_equal(suppressMessages(jps_mean(plots, y = "w", ranks = "a", set_size = 4))$estimate, expected)
  expect_equal(suppressMessages(jps_mean(plots, y = w, ranks = a, set_size = 4))$estimate, expected)
  expect_error(jps_report(jps_mean(w ~ a, plots, 4), file = tempfile(fileext = ".html")), "this is a result")
  utils::write.csv(plots, file <- tempfile(fileext = ".csv"), row.names = FALSE)
  expect_equal(suppressMessages(jps_mean(file, y = "w", ranks = "a", set_size = 4))$estimate, expected)
  expect_error(jps_mean(plots, y = "weight", ranks = "a", set_size = 4), "weight")
})

test_small("seed means what it does elsewhere in R", {
  need_python()
  expect_equal(jps_draw_jps("normal", 9, 3, seed = 4)$y, jps_draw_jps("normal", 9, 3, seed = 4)$y)
  expect_error(jps_mean(w ~ a, plots, 4, foo = 1), "jps_mean\\(\\) has no argument 'foo'")
})

test_small("a factor of two levels counts its second, as glm does", {
  need_python()
  expect_message(share <- jps_proportion(state ~ a, plots, 4), "second level, 'sick'")
  expect_equal(share$estimate, jps_proportion(state == "sick" ~ a, plots, 4)$estimate)
  answers <- transform(plots, state = factor(ifelse(w > 12, "yes", "no"), c("yes", "no")))
  expect_equal(suppressMessages(jps_proportion(state ~ a, answers, 4))$estimate, share$estimate)
  expect_error(jps_proportion(state ~ a, transform(plots, state = as.character(state)), 4), "put state == ")
})

test_small("R's generators are populations", {
  need_python()
  simulated <- function(population) jps_simulate(population, n = 9, set_size = 3, replicates = 4000, methods = "srs", seed = 1)
  expect_equal(simulated(rnorm), simulated("normal"))
  set.seed(1)
  expect_message(table <- simulated(function(n) stats::rweibull(n, 2, 10)), "100,000 values")
  drawn <- function() suppressMessages(jps_draw_jps(function(n) stats::rweibull(n, 2), 12, 3, seed = 1))
  expect_equal(drawn()$y, drawn()$y)
  expect_error(jps_total(drawn()), "population_size")
  variances <- suppressMessages(jps_stratum_variances(function(n) stats::runif(n), set_size = 2))
  expect_equal(variances, rep(1 / 18, 2), tolerance = 0.02)
  variance <- 100 * (1 - pi / 4) / 9
  for (one in list(table, simulated("weibull(2, 10)"))) expect_lt(abs(one$mse - variance), 4 * one$mse_se)
})

test_that("a warning is given once", {
  need_python()
  for (estimator in list(jps_mean, jps_compare, jps_cdf)) {
    expect_warning(fit <- estimator(w ~ I(5 - a), plots, 4), "look reversed")
    printed <- paste(utils::capture.output(print(fit)), collapse = " ")
    expect_false(grepl("reversed|--", printed))
    expect_match(printed, "came with 1 warning")
    expect_output(print(summary(fit)), "look reversed")
  }
})

test_that("the moments of the ranks print as a table", {
  need_python()
  expect_output(print(jps_stratum_moments("normal", set_size = 3)), "rank +mean +variance\n +1 +-0.8463 +0.5595")
})

test_small("an auxiliary variable may be named", {
  need_python()
  expected <- jps_ratio_mean(w ~ a, plots, 4, auxiliary = plots$z, auxiliary_mean = 12)
  by_name <- jps_ratio_mean(w ~ a, plots, 4, auxiliary = z, auxiliary_mean = 12)
  expect_equal(by_name$estimate, expected$estimate)
  expect_equal(confint(by_name, level = 0.9), confint(expected, level = 0.9))
  expect_equal(jps_ratio_mean(w ~ a, plots, 4, auxiliary = "z", auxiliary_mean = 12)$low, expected$low)
})

test_small("a report's code names what was piped into it", {
  need_python()
  `%>%` <- testthat::`%>%`
  file <- tempfile(fileext = ".html")
  plots %>% subset(z > 0) %>% jps_report(w ~ a, 4, file = file)
  page <- paste(readLines(file, warn = FALSE), collapse = " ")
  expect_match(page, "data = plots %&gt;% +subset\\(z &gt; 0\\)")
})

test_that("a study's figure is drawn, and a paper is reproduced into a folder", {
  need_python()
  study <- jps_reproduce("frey-2011-figure-5", quick = TRUE, seed = 1)
  plot(study, file = saved <- tempfile(fileext = ".svg"))
  expect_match(paste(readLines(saved, warn = FALSE), collapse = ""), "<svg")
  expect_error(plot(study, file = saved), "exists")
  grDevices::pdf(shown <- tempfile(fileext = ".pdf"))
  plot(study)
  grDevices::dev.off()
  expect_gt(file.size(shown), 20000)
  summary <- jps_reproduce("frey-2011-table-3", out = folder <- tempfile())
  expect_true(nrow(summary) == 1 && file.exists(file.path(folder, "frey-2011-table-3.png")))
})

test_small("a distribution takes R's names for its parameters, and says where it differs", {
  need_python()
  mean_of <- function(name) mean(jps_stratum_moments(name, set_size = 2)$means)
  expect_message(expect_equal(mean_of("gamma(2, 4)"), 8, tolerance = 1e-4), "is the scale.*rate =")
  expect_silent(means <- vapply(c("gamma(2, rate = 4)", "exponential(lambda = 4)", "negative_binomial(3, prob = 0.2)", "uniform(min = 1, max = 2)"), mean_of, 0))
  expect_equal(unname(means), c(0.5, 0.25, 12, 1.5), tolerance = 1e-4)
})

test_small("a generator is checked, and may be named otherwise or give truth values", {
  need_python()
  expect_error(jps_stratum_moments(function(n) rnorm(30), set_size = 2), "must draw n numbers")
  suppressMessages({
    expect_equal(nrow(jps_draw_jps(function(n) c(rnorm(0.9 * n), rnorm(0.1 * n, 5)), n = 9, set_size = 3)), 9)
    expect_true(all(jps_draw_jps(function(size) runif(size) < 0.3, n = 9, set_size = 3)$y %in% 0:1))
    expect_s3_class(jps_plan(list(a = rnorm, b = rexp), sizes = c(a = 100, b = 200), correlation = 0.8, margin = 0.5, set_sizes = 2), "pyjps_plan")
  })
})

test_small("a report's code finds its data in the middle of a pipe", {
  need_python()
  `%>%` <- testthat::`%>%`
  code_of <- function(file) gsub("\\s+", " ", paste(readLines(file), collapse = " "))
  file <- tempfile(fileext = ".html")
  plots %>% subset(z > 0) %>% jps_report(w ~ a, 4, file = file) %>% basename
  expect_match(code_of(file), "plots %&gt;% subset(z &gt; 0)", fixed = TRUE)
  plots %>% { jps_report(.$w, .$a, 4, file = file, overwrite = TRUE) }
  expect_match(code_of(file), "y = plots$w", fixed = TRUE)
})

test_small("mistakes are answered in R's terms, and Python's warnings are R's", {
  need_python()
  two <- transform(plots, side = c("a", "b")[seq_along(w) %% 2 + 1])
  difference <- function(...) suppressWarnings(suppressMessages(jps_difference(w ~ a | side, two, ...)))$estimate
  expect_equal(difference(4), difference(set_size = 4))
  expect_error(jps_plan(w ~ a, margin = 1), "jps_sample")
  out <- tempfile()
  suppressMessages(jps_reproduce("frey-2011-table-3", out = out))
  expect_equal(remedies_of(jps_reproduce("frey-2011-table-3", out = out)), list(list(overwrite = TRUE), list(resume = TRUE)))
  file <- tempfile(fileext = ".csv")
  expect_warning(jps_write_sheet(jps_field_sheet(paste0("3-", 1:12), n = 2, set_size = 2), file), "as .xlsx", class = "pyjps_warning")
  jps_write_sheet(jps_field_sheet(as.numeric(101:200), n = 2, set_size = 2), file, overwrite = TRUE)
  expect_match(readLines(file)[2], "^1,1[0-9]{2},1[0-9]{2},1[0-9]{2},")
})
