need_python()

# The sets mix the sexes, whose true means are 0 and 3. A sex's own ranks would put the difference near 1.9.
set.seed(1)
is_male <- matrix(runif(8000) < 0.5, 2000)
weights <- 3 * is_male + rnorm(8000)
herd <- data.frame(sex = ifelse(is_male[, 1], "m", "f"), weight = weights[, 1], rank = rowSums(weights <= weights[, 1]))
s <- jps_sample(weight ~ rank, herd, 4)
figures <- function(x) unname(c(x$estimate, x$standard_error))
quietly <- function(code) suppressMessages(suppressWarnings(code, classes = "pyjps_warning"))
groups <- quietly(jps_read_groups(herd, "sex", 4))

test_that("groups that were ranked together give the true difference", {
  expected <- jps_contrast(s, sex, "f", "m")
  expect_equal(expected$estimate, -3, tolerance = 0.04)
  parts <- split(s, s$sex)
  expect_equal(figures(quietly(jps_difference(weight ~ rank | sex, herd, set_size = 4))), figures(expected))
  expect_equal(figures(quietly(jps_difference(groups$f, groups$m))), figures(expected))
  expect_equal(figures(quietly(jps_difference(parts$f, parts$m))), figures(expected))
  expect_gt(quietly(jps_difference(weight ~ rank | sex, herd, set_size = 4, separate = TRUE))$estimate, -2.5)
})

test_that("a subset is a domain, however it is taken", {
  expected <- jps_mean(s, domain = sex == "m")
  expect_equal(expected$estimate, 3, tolerance = 0.03)
  for (call in alist(
    jps_mean(weight ~ rank, herd, 4, subset = sex == "m"), jps_mean(herd$weight, herd$rank, 4, subset = herd$sex == "m"),
    jps_mean(s, subset = sex == "m"), jps_mean(s[s$sex == "m", ]), jps_mean(weight ~ rank, subset(s, sex == "m")),
    jps_mean(s[-match("f", s$sex), ], subset = sex == "m"), jps_mean(subset(s[-match("f", s$sex), ], sex == "m")),
    jps_mean(groups$m), jps_mean(jps_sample(weight ~ rank, herd, 4, subset = sex == "m"))
  )) {
    found <- quietly(eval(call))
    expect_equal(figures(found), figures(expected), label = deparse1(call))
    expect_equal(c(confint(found, level = 0.8)), c(confint(expected, level = 0.8)), label = deparse1(call))
  }
  males <- s[s$sex == "m", ]
  expect_equal(figures(quietly(jps_mean(males, of = y + males$y))), 2 * figures(expected))
  expect_equal(quietly(jps_mean(y - min(y) ~ rank, males))$estimate, expected$estimate - min(males$y))
  expect_equal(figures(quietly(jps_mean(males, subset = 1:300))), figures(quietly(jps_mean(males[1:300, ]))))
  expect_equal(figures(quietly(jps_mean(transform(s[s$sex == "m", ], y = 2 * y)))), 2 * figures(expected))
})

test_that("a subset is a sample of its own if the user or the table says so", {
  alone <- figures(quietly(jps_mean(weight ~ rank, herd[herd$sex == "m", ], 4)))
  others_unusable <- transform(herd, weight = ifelse(sex == "m", weight, "lost"))
  for (call in alist(
    jps_mean(weight ~ rank, others_unusable, 4, subset = sex == "m", separate = TRUE), jps_mean(s[s$sex == "m", ], separate = TRUE),
    jps_mean(weight ~ rank, cbind(herd, drawn_by = "sex"), 4, subset = sex == "m"),
    jps_mean(weight ~ rank, transform(herd, set_size = ifelse(sex == "m", 4, 5)), subset = sex == "m")
  )) {
    expect_equal(figures(quietly(eval(call))), alone, label = deparse1(call))
  }
  expect_error(jps_mean(weight ~ rank, herd, 4, domain = sex == "m", separate = TRUE), class = "pyjps_input_error")
})

test_that("gaps outside a subset are dropped, unless they are a whole subgroup", {
  mean_of <- function(data, ...) figures(quietly(jps_mean(weight ~ rank, data, 4, ...)))
  gap <- function(rows) transform(herd, weight = replace(weight, rows, NA))
  female <- match("f", herd$sex)
  expect_equal(mean_of(gap(female), subset = sex == "m"), mean_of(herd[-female, ], domain = sex == "m"))
  expect_equal(mean_of(gap(1), subset = !is.na(weight)), mean_of(herd[-1, ]))
  expect_equal(expect_error(mean_of(gap(female), subset = sex == "f"))$place$row, female)
  expect_equal(remedies_of(mean_of(gap(herd$sex == "f"), subset = sex == "m"))[[2]], list(separate = TRUE))
})

test_that("groups become strata, also after they were saved", {
  saveRDS(list(groups, split(s, s$sex)), file <- tempfile(fileext = ".rds"))
  by_ranks <- vapply(split(herd, herd$sex), function(d) mean(tapply(d$weight, d$rank, mean)), 0)
  for (parts in readRDS(file)) {
    strata <- quietly(jps_stratified(parts, c(f = 100, m = 300)))
    expect_equal(quietly(standard_mean(strata)), sum(by_ranks * c(0.25, 0.75)))
    expect_true(any(vapply(remedies_of(quietly(jps_total(parts$m))), function(options) "sizes" %in% names(options), TRUE)))
  }
})
