need_python()

s <- jps_sample(y ~ rank, fat, 4)

test_that("the generics agree with R's own on an unranked sample", {
  e <- jps_mean(s, method = "srs", interval = "t")
  model <- stats::lm(y ~ 1, fat)
  expect_equal(c(vcov(e)), c(vcov(model)))
  expect_identical(nobs(e), nobs(model))
  expect_equal(c(confint(e, level = 0.8)), c(confint(model, level = 0.8)))
  expect_equal(unname(coef(summary(e))[, 1:2]), unname(coef(summary(model))[, 1:2]))
  expect_output(print(summary(e)), "from 10 units")
  G <- jps_cdf(s, method = "srs")
  p <- c(0, 0.1, 0.25, 0.5, 0.93, 1)
  expect_equal(quantile(G, p), quantile(fat$y, p, type = 2))
  expect_equal(median(G), median(fat$y))
  expect_equal(c(nobs(G), nobs(s), nobs(jps_compare(s)), nobs(jps_difference(s, s))), c(10, 10, 10, 20))
})

test_that("a test is also an htest", {
  ours <- jps_mean_test(s, mu = 20, method = "srs", interval = "t", conf.level = 0.9)
  theirs <- stats::t.test(fat$y, mu = 20, conf.level = 0.9)
  expect_s3_class(ours, "htest")
  for (name in c("p.value", "conf.int", "null.value", "statistic")) expect_equal(unname(ours[[name]]), unname(theirs[[name]]))
  expect_false("p.value" %in% names(as.data.frame(ours)))
  expect_output(print(summary(ours)), "p-value")
})

test_small("confint at another level is the interval computed at that level", {
  both <- jps_stratified(list(a = s, b = jps_sample(y ~ second, fat, 4)), c(a = 60, b = 40))
  ones <- transform(fat, y = y > 20)
  calls <- alist(
    jps_mean(y ~ rank + second, fat, 4), jps_quantile(s, p = c(0.4, 0.6)), jps_variance(s), jps_compare(s), jps_cdf(s),
    jps_mean(s, interval = "percentile"), jps_mean(both, alternative = "less"), jps_proportion(y ~ rank, ones, 4),
    jps_total(s, population_size = 90), jps_expectation(s, g = log), jps_difference(s, s), jps_auc(s, s),
    jps_ratio_mean(s, auxiliary = 1:10, auxiliary_mean = 5), jps_signed_rank_test(s, 20), jps_mean(fat$y, replace(fat$rank, 1, "1-2"), 4)
  )
  for (call in calls) {
    set.seed(1)
    saveRDS(eval(call), file <- tempfile())
    call$conf.level <- 0.8
    set.seed(1)
    expected <- confint(eval(call))
    before <- .Random.seed
    expect_equal(confint(readRDS(file), level = 0.8), expected, label = deparse1(call))
    expect_identical(.Random.seed, before)
  }
  expect_equal(confint(subset(jps_compare(s), method %in% c("srs", "standard")), level = 0.8), confint(jps_compare(s, conf.level = 0.8))[2:3, ])
  expect_error(confint(structure(jps_mean(s), request = NULL), level = 0.8), "conf.level = 0.8")
})

test_that("equal results stay identical, however they were asked for", {
  expect_identical(jps_mean(s), jps_mean(fat$y, fat$rank, 4, method = "auto", conf.level = 0.95))
  expect_identical(fat |> jps_mean(y ~ rank, set_size = 4), jps_mean(s))
  expect_identical((function(m = "srs") jps_mean(s, method = m))(), jps_mean(s, method = "srs"))
  expect_error(jps_mean(s, conf.level = 0.9, confidence_level = 0.8), "not both")
})

test_small("subset and na.rm leave rows out, and say so", {
  two <- rbind(cbind(fat, site = "a"), transform(cbind(fat, site = "b"), y = 2 * y)[10:1, ])
  wanted <- "b"
  expect_equal(standard_mean(y ~ rank, two, 4, subset = site == wanted, separate = TRUE), 2 * standard)
  expect_equal(standard_mean(two$y, two$rank, 4, subset = two$site == wanted, separate = TRUE), 2 * standard)
  expect_message(first <- jps_mean(jps_sample(y ~ rank, two, 4, as_is = TRUE), subset = 1:10, separate = TRUE), "10 of the 20 rows")
  expect_equal(first, jps_mean(s))
  page <- readLines(jps_report(y ~ rank | site, two, 4, file = tempfile(fileext = ".html"), subset = y > 10, null = 20))
  for (text in c("as domains", "19 of the 20 rows", "a minus b", "against 20")) expect_match(page, text, all = FALSE)
  ratio <- function(...) jps_ratio_mean(..., auxiliary_mean = 5)$estimate
  expect_equal(ratio(y ~ rank, two, 4, auxiliary = 1:20, subset = site == "a", separate = TRUE), ratio(s, auxiliary = 1:10))
  three <- rbind(two, cbind(fat, site = "c"))
  expect_equal(jps_difference(y ~ rank | site, three, set_size = 4, subset = site != "b", separate = TRUE, as_is = TRUE, alternative = "greater")$p_value, 0.5)
  expect_error(jps_mean(y ~ rank | site, two, 4), "takes one sample")
  expect_error(jps_mean(y ~ rank, two, 4, subset = c(TRUE, FALSE)), "each of the 20 rows")
  gap <- rbind(fat, NA)
  expect_error(jps_mean(y ~ rank, gap, 4), "missing")
  expect_message(found <- standard_mean(y ~ rank, gap, 4, na.rm = TRUE), "Dropped 1")
  expect_equal(found, standard)
  expect_message(gain <- jps_difference(y ~ rank | site, two, set_size = 4, method = "standard", separate = TRUE), "first group is a")
  expect_equal(gain$estimate, -standard)
  expect_error(jps_rank_sum_test(y ~ site, two), "y ~ rank | group", fixed = TRUE)
  expect_error(jps_auc(fat$y, fat$y), "two results of jps_sample")
})

test_small("several quantiles come at once", {
  q <- jps_quantile(s, p = c(0.25, 0.5), method = "srs")
  expect_equal(unname(coef(q)), unname(quantile(fat$y, c(0.25, 0.5), type = 2)))
  expect_equal(confint(q)["median", ], confint(jps_quantile(s, method = "srs"))[1, ])
  expect_equal(as.data.frame(q)$quantity, c("0.25 quantile", "median"))
  expect_true(is.na(vcov(q)[1, 2]))
})

test_that("broom's verbs give a row for each term, and one for the whole", {
  need(requireNamespace("generics", quietly = TRUE), "generics is not installed")
  e <- jps_mean(s)
  expect_equal(unlist(generics::tidy(e)[2:5]), c(estimate = e$estimate, std.error = e$standard_error, conf.low = e$low, conf.high = e$high))
  expect_equal(generics::tidy(e, conf.level = 0.8)$conf.low, confint(e, level = 0.8)[1])
  expect_equal(generics::tidy(jps_mean_test(s, 20))$p.value, jps_mean_test(s, 20)$p_value)
  results <- list(e, jps_compare(s), jps_cdf(s), jps_diagnose(s), jps_mean(s, interval = NULL))
  expect_equal(sapply(results, function(x) nrow(generics::tidy(x))), c(1, 6, 10, 3, 1))
  expect_equal(sapply(results, function(x) generics::glance(x)$nobs), rep(10, 5))
})

test_that("a result's warnings are R's, once each", {
  caught <- testthat::capture_warnings(small <- jps_mean(y ~ rank, fat[1:6, ], 4))
  expect_equal(caught, small$warnings)
  expect_warning(jps_compare(y ~ rank, fat[-1, ], 4), "too small", class = "pyjps_warning")
})

test_small("lines and add draw on the plot that is there, and plots name the column", {
  grDevices::pdf(file <- tempfile(), compress = FALSE, useKerning = FALSE)
  men <- jps_sample(bodyfat ~ rank, transform(fat, bodyfat = y), 4)
  plot(jps_cdf(men))
  lines(jps_cdf(men, method = "srs"), lty = 2)
  plot(jps_cdf(men, method = "standard"), add = TRUE)
  plot(men)
  plot(jps_compare(men, interval = NULL))
  grDevices::dev.off()
  drawn <- readLines(file, warn = FALSE)
  count <- function(text) sum(grepl(text, drawn, fixed = TRUE, useBytes = TRUE))
  expect_equal(c(count("/Type /Page "), count("bodyfat)"), count("(value)"), count("intervals")), c(3, 3, 0, 0))
})

test_small("a report says what was left out, and the call that repeats it", {
  gap <- transform(rbind(fat, NA), bodyfat = y)
  men <- suppressMessages(jps_sample(bodyfat ~ rank, gap, 4, na.rm = TRUE))
  page <- paste(readLines(file <- jps_report(men, file = tempfile(fileext = ".html"))), collapse = " ")
  for (text in c("The mean of bodyfat is estimated at 21.12", "Dropped 1 incomplete row(s): row 11", "jps_report(y = men")) {
    expect_match(page, text, fixed = TRUE)
  }
  drawn <- readLines(jps_report(men, file = tempfile(fileext = ".html"), method = "srs", interval = "percentile"))
  code <- sub(".*<pre><code>(.*?)</code>.*", "\\1", paste(drawn, collapse = " "))
  expect_equal(readLines(eval(str2lang(gsub("&#34;", '"', code)))), drawn)
  expect_equal(remedies_of(jps_report(men, file)), list(list(overwrite = TRUE)))
  jps_report(list(a = men, b = men), file, overwrite = TRUE)
  expect_match(paste(readLines(file), collapse = " "), "a minus b")
})

test_that("the package can be cited", {
  expect_match(format(utils::citation("pyjps"), "text"), "The pyjps authors")
})
