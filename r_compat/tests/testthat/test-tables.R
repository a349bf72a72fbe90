set.seed(4)
sets <- data.frame(set = rep(1:60, each = 3), sex = sample(c("f", "m"), 180, TRUE))
sets$weight <- 50 + 6 * (sets$sex == "m") + rnorm(180, 0, 3)
sets$girth <- sets$weight + rnorm(180)
sets$rank <- ave(sets$girth, sets$set, FUN = rank)
herd <- sets[!duplicated(sets$set), c("sex", "weight", "rank")]
herd$fleece <- 8 - herd$weight / 15 + rnorm(60, 0, 0.2)
figures <- function(x) unname(c(x$estimate, x$standard_error))
of_survey <- function(x) unname(c(coef(x), survey::SE(x)))

test_that("a domain is the same however the sample and the condition are given", {
  need_python()
  s <- jps_sample(weight ~ rank, herd, 3)
  w <- jps_replicate_weights(s)$weights
  expected <- jps_mean(s, domain = sex == "f")
  expect_equal(expected$estimate, weighted.mean(herd$weight, w * (herd$sex == "f")))
  file <- tempfile(fileext = ".csv")
  write.csv(herd[1:3], file, row.names = FALSE)
  level <- "f"
  wrapper <- function(...) jps_mean(...)
  for (other in suppressMessages(list(
    jps_mean(weight ~ rank, herd, 3, domain = sex == level),
    jps_mean(herd$weight, herd$rank, 3, domain = herd$sex == "f"),
    jps_mean(herd[1:3], set_size = 3, domain = list(sex = "f")),
    jps_mean(file, set_size = 3, domain = sex == "f"),
    jps_mean(jps_stratified(list(s), 100), domain = sex == "f"),
    wrapper(s, domain = sex == "f"),
    subset(jps_domains(s, sex), domain == "f"),
    subset(jps_domains(weight ~ rank, herd, 3, by = "sex"), domain == "f")
  ))) {
    expect_equal(figures(other), figures(expected))
  }
  expect_equal(jps_mean(s, domain = weight > 55)$n, sum(herd$weight > 55))
  gap <- rbind(data.frame(sex = "f", weight = NA, rank = 1, fleece = 1), herd)
  expect_message(dropped <- jps_mean(weight ~ rank, gap, 3, domain = sex == "f", na.rm = TRUE), "Dropped")
  expect_equal(figures(dropped), figures(expected))
})

test_that("results can be had at another level", {
  need_python()
  s <- jps_sample(weight ~ rank, herd, 3)
  for (call in expression(
    jps_mean(s, of = log(fleece), domain = sex == "m"), jps_domains(s, sex, of = fleece),
    jps_contrast(s, sex, "m", "f"), jps_ratio(s, fleece, weight), jps_ratio(jps_stratified(list(s), 9), "fleece", "weight")
  )) {
    result <- eval(call)
    call$conf.level <- 0.8
    expect_equal(confint(result, level = 0.8), confint(eval(call)))
  }
  expect_equal(rownames(confint(jps_domains(s, sex))), unique(herd$sex))
})

test_that("survey gives our figures from the replicate design", {
  need_python()
  need(requireNamespace("survey", quietly = TRUE), "survey is not installed")
  s <- jps_sample(weight ~ rank, herd, 3, sampling = "without_replacement", population_size = 400)
  design <- jps_svrepdesign(s)
  expect_equal(of_survey(survey::svymean(~weight, subset(design, sex == "f"))), figures(jps_mean(s, domain = sex == "f")))
  expect_equal(of_survey(survey::svyratio(~fleece, ~weight, design)), figures(jps_ratio(s, fleece, weight)))
  expect_equal(of_survey(survey::svytotal(~fleece, design)), figures(jps_total(s, of = fleece)))
  slope <- coef(summary(survey::svyglm(weight ~ sex, design)))[2, 1:2]
  expect_equal(unname(slope), figures(jps_contrast(s, sex, "m", "f")))
})

test_that("a table of sets shows that its groups were ranked together", {
  need_python()
  rows <- transform(sets[1:4], weight = ifelse(duplicated(set), NA, weight))
  suppressWarnings(suppressMessages({
    expected <- jps_contrast(weight ~ girth, rows, sets = "set", by = sex, first = "f", second = "m")
    by_formula <- jps_difference(weight ~ girth | sex, rows, sets = "set")
    groups <- jps_read_groups(rows, "sex", y = "weight", sets = "set", rank_by = "girth")
  }))
  expect_equal(figures(by_formula), figures(expected))
  expect_equal(figures(jps_difference(groups$f, groups$m)), figures(expected))
  expect_equal(nrow(groups$f), sum(herd$sex == "f"))
  expect_error(jps_mean(groups$f[-1, ]), "ranked as a whole", class = "pyjps_input_error")
})

test_small("non-detects reach Python from text, flags and qualifiers", {
  need_python()
  lab <- data.frame(zinc = herd$fleece, lead = pmax(herd$weight, 50), flag = ifelse(herd$weight < 50, "U", ""), rank = herd$rank)
  is_below <- lab$flag == "U"
  s <- suppressMessages(jps_sample(lead ~ rank, lab, 3))
  expect_equal(s$below_limit, is_below)
  expected <- confint(jps_mean(s))
  expect_lt(mean(expected), coef(jps_mean(lab$lead, lab$rank, 3)))
  for (other in suppressMessages(list(
    jps_mean(y ~ rank, s), jps_mean(lab$lead, lab$rank, 3, below_limit = is_below),
    jps_mean(lead ~ rank, lab[c(2, 4)], 3, below_limit = lead == 50),
    jps_mean(ifelse(is_below, "ND", lab$lead), lab$rank, 3, detection_limit = 50)
  ))) {
    expect_equal(confint(other), expected)
  }
  expect_equal(confint(jps_mean(s), level = 0.9), confint(jps_mean(s, conf.level = 0.9)))
  expect_error(jps_mean(log(y) ~ rank, s), "jps_expectation")
  expect_false(any(jps_sample(zinc ~ rank, s)$below_limit))
})

test_that("the rows of a unit are averaged", {
  need_python()
  twice <- rbind(transform(herd, id = 1:60, weight = weight - 1), transform(herd, id = 1:60, weight = weight + 1))
  averaged <- suppressMessages(jps_mean(weight ~ rank, twice, 3, unit = "id", domain = sex == "f"))
  expect_equal(figures(averaged), figures(jps_mean(weight ~ rank, herd, 3, domain = sex == "f")))
})

test_that("a trial is aov on the plots' means", {
  need_python()
  field <- expand.grid(rank = c(1:3, 1:3), variety = c("a", "b", "c"), block = 1:4)
  # Every plot has the same spread, so the treatments share one error variance.
  field$grain <- field$rank + as.integer(field$variety) + rep(rnorm(6), 12) + rep(rnorm(12), each = 6)
  result <- jps_trial(field, 3, treatment = variety, block = "block", y = grain, design = "rss")
  model <- aov(grain ~ factor(block) + variety, aggregate(grain ~ variety + block, field, mean))
  expect_equal(result$p_value, anova(model)["variety", "Pr(>F)"])
  expect_equal(result$contrasts$low, unname(TukeyHSD(model)$variety[, "lwr"]), tolerance = 1e-6)
  sites <- transform(field, site = block > 2, block = block %% 2)
  by_site <- jps_trial(sites, 3, treatment = variety, block = c("site", "block"), y = grain, design = "rss", separate = TRUE)
  expect_equal(by_site$means, result$means)
  expect_type(result$means$letters, "character")
  expect_output(print(result), "within plots")
  expect_equal(generics::tidy(result)$estimate, as.data.frame(result)$estimate)
  grDevices::pdf(NULL)
  expect_invisible(plot(result))
  grDevices::dev.off()
  page <- jps_report(result, tempfile(fileext = ".html"))
  expect_match(paste(readLines(page), collapse = " "), "Tukey")
})

test_small("vectors are data, and limits stay out of expressions", {
  need_python()
  y <- c(fat$y, sum(fat$y))
  expect_no_warning(jps_sample(y, c(fat$rank, 4), 4))
  lab <- transform(herd, zinc = ifelse(fleece < 4.3, "<4.3", round(fleece, 2)))
  expect_error(jps_mean(weight ~ rank, lab, 3, domain = zinc > 5), "are limits")
  lab <- transform(herd, fleece = pmax(fleece, 4.3), fleece_q = ifelse(fleece < 4.3, "U", ""))
  expect_error(jps_mean(weight ~ rank, lab, 3, of = fleece * 1000), "are limits")
  expect_error(jps_mean(log(fleece) ~ rank, lab, 3), "cannot be transformed")
})
