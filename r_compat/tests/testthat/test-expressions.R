need_python()

set.seed(1)
heights <- matrix(rnorm(180, 50, 8), 60)
crop <- data.frame(
  yield = round(heights[, 1], 1), rank = apply(heights, 1, function(x) rank(x + rnorm(3, 0, 3))[1]),
  farm = rep(c("north", "south"), each = 30), variety = factor(sample(c("A", "B"), 60, TRUE))
)
crop$protein <- round(crop$yield / 10 + rnorm(60, 7), 2)
s <- jps_sample(yield ~ rank, crop, 3)
w <- jps_replicate_weights(s, method = "calibrated")$weights
by_ranks <- function(y, rank) mean(tapply(y, rank, mean))

test_that("a function's own variables are used, however the call is made", {
  need(requireNamespace("magrittr", quietly = TRUE), "magrittr is not installed")
  `%>%` <- magrittr::`%>%`
  k <- "B"
  model <- yield ~ rank
  passing <- function(..., k = "neither") jps_mean(...)
  twice <- function(..., k = "neither") passing(...)
  later <- function(...) function(sample, k = "neither") jps_mean(sample, ...)
  both <- jps_stratified(list(s), 600)
  ways <- list(
    function(k) jps_mean(s, domain = variety == k),
    function(k) jps_mean(crop, set_size = 3, y = "yield", domain = variety == k),
    function(k) jps_mean(model, crop, 3, domain = variety == k),
    function(k) jps_mean(both, domain = variety == k),
    function(k) twice(s, domain = variety == k),
    function(k) later(domain = variety == k)(s),
    function(k) lapply(list(s, s), jps_mean, domain = variety == k)[[2]],
    function(k) do.call(jps_mean, list(s, domain = quote(variety == k))),
    function(k) s |> jps_mean(domain = variety == k),
    function(k) s %>% jps_mean(domain = variety == k),
    function(k) subset(lapply(list(s), jps_domains, ifelse(variety == k, "in", "out"))[[1]], domain == "in")
  )
  for (way in ways) for (level in c("A", "B")) {
    expect_equal(suppressMessages(way(level))$estimate, weighted.mean(crop$yield, w * (crop$variety == level)), label = deparse1(way))
  }
  expect_equal((function(k) twice(s, of = protein * k))(2)$estimate, 2 * sum(w * crop$protein))
  expect_equal((function(k) jps_ratio(s, protein * k, yield))(2)$estimate, 2 * sum(w * crop$protein) / sum(w * crop$yield))
  north <- crop[1:30, ]
  found <- suppressMessages((function(k) standard_mean(model, crop, 3, subset = farm == k, separate = TRUE))("north"))
  expect_equal(found, by_ranks(north$yield, north$rank))
  expect_equal((function(k) jps_sample(model, crop, 3, below_limit = yield < k))(40)$below_limit, crop$yield < 40)
  groups <- yield ~ rank | farm
  gap <- function(k) jps_difference(groups, crop, set_size = 3, method = "srs", subset = variety == k, separate = TRUE)$estimate
  a <- crop[crop$variety == "A", ]
  expect_equal(suppressWarnings(suppressMessages(gap("A"))), -diff(as.vector(tapply(a$yield, a$farm, mean))))
})

test_that("codes are missing values before an expression is evaluated", {
  coded <- crop
  coded$yield[5] <- -999
  left <- crop[-5, ]
  found <- function(..., missing = -999) suppressMessages(standard_mean(..., set_size = 3, missing = missing, na.rm = TRUE))
  expect_equal(found(I(yield * 0.86) ~ rank, coded), by_ranks(left$yield * 0.86, left$rank))
  expect_equal(found(yield > 54 ~ rank, coded), by_ranks(left$yield > 54, left$rank))
  expect_equal(found(coded$yield * 2 ~ coded$rank), by_ranks(left$yield * 2, left$rank))
  expect_equal(found(log(yield) ~ rank, as.list(coded)), by_ranks(log(left$yield), left$rank))
  expect_equal(found(as.numeric(yield) * 2 ~ rank, transform(coded, yield = as.character(yield))), by_ranks(left$yield * 2, left$rank))
  expect_error(suppressMessages(jps_mean(yield * 2 ~ rank, coded, 3, missing = -999)), "row 5.*missing")
  expect_message(try(jps_mean(yield * 2 ~ rank, coded, 3, missing = -999), silent = TRUE), "1 cell.* of yield as missing")

  coded <- transform(crop, protein = replace(protein, 5, -999))
  expect_error(suppressMessages(jps_mean(yield ~ rank, coded, 3, of = protein * 10, missing = -999)), "row 5.*missing")
  low <- suppressWarnings(suppressMessages(jps_mean(yield ~ rank, coded, 3, domain = protein < 12, missing = -999)))
  expect_equal(low$estimate, weighted.mean(crop$yield[-5], (w * (crop$protein < 12))[-5]))
  expect_equal(suppressWarnings(found(yield ~ rank, coded, subset = protein < 99, separate = TRUE)), by_ranks(left$yield, left$rank))
})

test_that("a computed value that equals a code is not missing", {
  coded <- transform(crop, yield = replace(yield, 5, 0), rank = replace(rank, 6, 0))
  left <- crop[-(5:6), ]
  found <- function(...) suppressMessages(standard_mean(..., coded, 3, missing = 0, na.rm = TRUE))
  expect_equal(found(yield > 54 ~ rank), by_ranks(left$yield > 54, left$rank))
  expect_equal(found(yield ~ rank, of = pmax(yield - 50, 0)), by_ranks(pmax(left$yield - 50, 0), left$rank))
})

lab <- data.frame(cd = pmax(crop$yield / 100, 0.44), qualifier = ifelse(crop$yield < 44, "U", ""), rank = crop$rank, zinc = crop$protein)

test_small("no expression takes a limit for a measurement", {
  is_below <- lab$qualifier == "U"
  read <- suppressMessages(jps_sample(cd ~ rank, lab, 3))
  both <- jps_stratified(list(read), 600)
  write.csv(lab[1:3], file <- tempfile(fileext = ".csv"), row.names = FALSE)
  flagged <- cbind(lab[-2], below_limit = is_below)
  written <- transform(lab[-2], cd = ifelse(is_below, "<0.44", cd))
  worded <- transform(lab[-2], cd = ifelse(is_below, "ND", cd))
  truths <- data.frame(lab[1], nondetect = is_below, lab[3:4])
  y <- cd <- lab$cd
  for (call in alist(
    jps_mean(read, of = y * 1000), jps_mean(read, of = 1000 * cd), jps_mean(read, domain = cd > 0.4), jps_mean(read, subset = y > 0.4),
    jps_mean(y * 1000 ~ rank, read), jps_ratio(read, cd * 2, zinc), jps_mean(zinc ~ rank, read, of = y * 1000),
    jps_mean(both, of = cd * 1000), jps_mean(both, of = y * 1000), jps_mean(file, set_size = 3, of = cd * 1000),
    jps_mean(cd * 1000 ~ rank, lab, 3), jps_mean(zinc / cd ~ rank, lab, 3), jps_mean(cd > 0.4 ~ rank, lab, 3),
    jps_mean(cd ~ rank, lab, 3, of = cd * 1000), jps_mean(cd ~ rank, lab, 3, subset = cd > 0.45),
    jps_mean(cd ~ rank, flagged, 3, of = cd * 1000), jps_mean(cd ~ rank, lab[-2], 3, below_limit = is_below, of = cd * 1000),
    jps_mean(cd * 1000 ~ rank, written, 3), jps_mean(cd > 0.4 ~ rank, written, 3), jps_mean(zinc ~ rank, truths, 3, of = cd * 1000),
    jps_mean(as.numeric(cd) ~ rank, worded, 3, na.rm = TRUE), jps_difference(cd * 1000 ~ rank | farm, cbind(lab, crop["farm"]), set_size = 3)
  )) {
    expect_error(suppressWarnings(suppressMessages(eval(call))), "cannot be transformed", class = "pyjps_input_error", label = deparse1(call))
  }
  expect_equal(confint(jps_mean(zinc ~ rank, read, of = y)), confint(jps_mean(zinc ~ rank, written, 3, of = cd)))
  expect_equal(jps_mean(read, of = zinc * 10)$estimate, 10 * sum(w * lab$zinc))
  expect_equal(standard_mean(grepl("<", cd) ~ rank, written, 3), by_ranks(is_below, lab$rank))
  expect_equal(nobs(suppressMessages(jps_mean(read, subset = !is.na(y)))), 60)
})

test_small("a sample keeps its frame, or says that it is not used", {
  set.seed(2)
  field <- data.frame(ndvi = runif(300))
  rows <- data.frame(set = rep(1:30, each = 3), ndvi = sample(field$ndvi, 90))
  rows$biomass <- ifelse(duplicated(rows$set), NA, 5 + 3 * rows$ndvi + rnorm(90, 0, 0.2))
  read <- function(rows) suppressMessages(jps_sample(biomass ~ ndvi, rows, sets = "set", frame = field))
  framed <- read(rows)
  estimate <- function(x, ...) suppressMessages(jps_mean(x, ...))$estimate
  expect_equal(estimate(subset(framed, y > 0)), estimate(framed))
  expect_equal(estimate(framed[names(framed) != "set"]), estimate(framed))
  expect_equal(estimate((function(k) transform(framed, y = y * k))(10)), estimate(read(transform(rows, biomass = biomass * 10))))
  expect_silent(transform(framed, double = 2 * y))
  expect_message(bare <- subset(framed, select = c(y, rank, set_size)), "frame is left out")
  expect_equal(estimate(bare, method = "standard"), by_ranks(framed$y, framed$rank))
  expect_message(jps_mean(y ~ rank, framed), "only the ranks are used.*ndvi.*frame")
  expect_message(jps_mean(y ~ rank, data.frame(as.list(framed))), "only the ranks are used")

  read <- suppressMessages(jps_sample(cd ~ rank, lab, 3))
  expect_equal(confint(jps_mean(transform(read, y = y * 1000))), 1000 * confint(jps_mean(read)))
  expect_error(transform(read, micrograms = y * 1000), "are limits")
})

test_small("of reads a factor as a formula does", {
  crop$lodged <- factor(ifelse(crop$yield > 54, "lodged", "upright"), c("upright", "lodged"))
  read <- jps_sample(yield ~ rank, crop, 3)
  for (call in alist(
    jps_proportion(yield ~ rank, crop, 3, of = lodged), jps_proportion(read, of = "lodged"), jps_proportion(read, of = factor(lodged)),
    jps_proportion(crop$yield, crop$rank, 3, of = crop$lodged), jps_proportion(jps_stratified(list(read, read), c(600, 900)), of = lodged)
  )) {
    expect_message(found <- eval(call), "lodged.* is 1 for its second level, 'lodged'")
    expect_equal(found$estimate, sum(w[crop$yield > 54]))
    call$conf.level <- 0.8
    expect_equal(confint(found, level = 0.8), suppressMessages(confint(eval(call))))
  }
  expect_error(jps_proportion(read, of = farm), 'put farm == "south" in of', fixed = TRUE)
})

test_that("an argument that cannot be used is named", {
  refused <- function(code, text) expect_error(code, text, fixed = TRUE, class = "pyjps_input_error")
  refused(jps_mean(yield ~ rank, crop, 3, weights = protein), "jps_mean() has no argument 'weights'")
  refused(jps_sample(yield ~ rank, crop, 3, unit = core), "unit = core cannot be evaluated: object 'core' not found")
  refused(jps_mean(s, domain = cultivar == "A"), "domain = cultivar == \"A\" cannot be evaluated: object 'cultivar' not found")
  refused(jps_mean(s, subset = farm == "east"), "subset = farm == \"east\" keeps none of the 60 rows")
})

test_small("a formula knows the name that a sample's measurements were read under", {
  expect_equal(standard_mean(yield ~ rank, s), by_ranks(crop$yield, crop$rank))
  expect_equal(standard_mean(yield ~ ., s), by_ranks(crop$yield, crop$rank))
  expect_equal(standard_mean(protein / yield ~ rank, s), by_ranks(crop$protein / crop$yield, crop$rank))
  expect_equal(jps_mean(yield ~ rank, s, of = y * 2)$estimate, 2 * sum(w * crop$yield))
  read <- suppressMessages(jps_sample(cd ~ rank, lab, 3))
  expect_equal(jps_sample(cd ~ rank, read)$below_limit, lab$qualifier == "U")
  expect_error(jps_mean(cd * 1000 ~ rank, read), "are limits")
})

test_that("a trial takes expressions and a subset, and gives its means", {
  set.seed(3)
  field <- expand.grid(rank = c(1:3, 1:3), N = c(0, 60, 120), block = 1:4)
  field$grain <- 20 + field$rank + field$N / 50 + rnorm(72) + rep(rnorm(12), each = 6)
  trial <- function(data = field, ...) suppressMessages(jps_trial(data, 3, block = block, design = "rss", ...))
  result <- (function(last) trial(treatment = factor(N), y = log(grain), subset = block <= last))(3)
  plots <- aggregate(log(grain) ~ N + block, field[field$block <= 3, ], mean)
  model <- lm(`log(grain)` ~ 0 + factor(N) + C(factor(block), sum), plots)
  expect_equal(coef(result), setNames(coef(model)[1:3], c(0, 60, 120)))
  expect_equal(unname(confint(result)), unname(confint(model)[1:3, ]))
  expect_equal(c(confint(result, "60", level = 0.8)), c(confint(model, 2, level = 0.8)))
  expect_equal(trial(treatment = factor(N))$p_value, trial(treatment = N)$p_value)
  expect_match(testthat::capture_warnings(trial(treatment = N, subset = grain > 21)), "some of the units of a plot", all = FALSE)
  coded <- transform(field, grain = replace(grain, 1, -999))
  expect_error(trial(coded, treatment = N, y = grain * 2, missing = -999), "row 1.*missing")
  flagged <- transform(field, qualifier = ifelse(grain < 21, "U", ""))
  expect_error(trial(flagged, treatment = N, y = grain * 2), "cannot be transformed")
  expect_error(trial(treatment = nitrogen), "treatment = nitrogen cannot be evaluated")
})

test_that("without rlang, a function's own variables are used, or the call is refused", {
  own <- asNamespace("pyjps")
  real <- own$has_rlang
  unlockBinding("has_rlang", own)
  own$has_rlang <- function() FALSE
  on.exit(own$has_rlang <- real)
  k <- "B"
  expected <- weighted.mean(crop$yield, w * (crop$variety == "A"))
  expect_equal((function(k) jps_mean(s, domain = variety == k))("A")$estimate, expected)
  expect_equal((function(k) jps_compare(s, domain = variety == k, methods = "calibrated"))("A")$estimate, expected)
  expect_equal((function(k, ...) jps_mean(..., domain = variety == k))("A", s)$estimate, expected)
  north <- suppressMessages((function(k) jps_mean(crop, set_size = 3, y = "yield", subset = farm == k, separate = TRUE))("north"))
  expect_equal(north$estimate, jps_mean(yield ~ rank, crop[1:30, ], 3)$estimate)
  expect_equal(lapply(list(s), jps_mean, domain = variety == "A")[[1]]$estimate, expected)
  expect_equal((function(k) lapply(list(s), jps_mean, domain = k))(crop$variety == "A")[[1]]$estimate, expected)
  expect_error(lapply(list(s), jps_mean, domain = variety == k), "needs the package rlang")
})

test_that("a column that is given by value keeps its qualifier", {
  lab <- transform(crop, lead = pmax(protein, 11.5), lead_q = ifelse(protein < 11.5, "U", ""))
  mean_of <- function(...) suppressWarnings(suppressMessages(jps_mean(yield ~ rank, lab, 3, ...)))$estimate
  written <- transform(crop, lead = ifelse(protein < 11.5, "<11.5", protein))
  expected <- suppressWarnings(jps_mean(yield ~ rank, written, 3, of = lead))$estimate
  expect_lt(expected, sum(w * lab$lead))
  expect_equal(c(mean_of(of = lab[["lead"]]), mean_of(of = lab$lead), mean_of(of = lead)), rep(expected, 3))
})

test_that("an expression does not disguise a code for a missing value", {
  coded <- crop
  coded$yield[5] <- -999
  for (call in alist(jps_mean(I(yield / 1000) ~ rank, coded, 3), jps_mean(protein ~ rank, coded, 3, of = yield / 1000))) {
    expect_equal(expect_error(eval(call))$place[c("row", "column")], list(row = 5, column = "yield"))
  }
})

test_that("transform of a sample has the guards of the arguments", {
  expect_silent(jps_mean(s[s$y > 0, ]))
  low <- jps_sample(yield ~ rank, crop, 3, below_limit = yield < 40)
  expect_error(transform(low, y = log(y)), "cannot be transformed")
  expect_equal(transform(low, y = y * 1000)$y, crop$yield * 1000)
  expect_equal(transform(low, y = round(y / protein, 2))$y, round(crop$yield / crop$protein, 2))
})
