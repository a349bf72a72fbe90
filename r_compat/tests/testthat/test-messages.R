need_python()

set.seed(5)
herd <- data.frame(rank = rep(1:3, 10), sex = rep(c("f", "m"), each = 15))
herd$weight <- round(48 + 2 * herd$rank + rnorm(30), 1)
backwards <- transform(herd, rank = 4 - rank)
coded <- transform(herd, weight = replace(weight, 4, -999))
lab <- transform(herd, weight = ifelse(weight < 50, "<50", weight))
topless <- herd[herd$rank < 3, ]
made <- suppressMessages(jps_sample(weight ~ rank, herd, 3))
made_topless <- jps_sample(weight ~ rank, topless, 3, design = "rss")
mixed <- transform(herd, weight_unit = rep(c("kg", "lb"), each = 15))
cores <- transform(herd[rep(1:30, each = 2), ], core = rep(1:30, each = 2), weight = weight + 1:60 / 100)
uneven <- herd[-(1:2), ]
taken <- tempfile(fileext = ".html")
file.create(taken)

conditions_of <- function(call, with_notes = FALSE) {
  caught <- list()
  keep <- function(condition) {
    caught[[length(caught) + 1]] <<- condition
    if (inherits(condition, "warning")) invokeRestart("muffleWarning")
  }
  tryCatch(suppressMessages(withCallingHandlers(eval(call), pyjps_warning = keep, pyjps_message = if (with_notes) keep else identity)), pyjps_error = keep)
  caught
}
texts_of <- function(call) vapply(conditions_of(call), conditionMessage, "")

test_that("every remedy can be followed, and answers what it was given for", {
  # What only the user knows, and the calls that a remedy may send the user to.
  answers <- list(population_size = 500, correlation = 0.8, by = "sex", sizes = 500)
  elsewhere <- alist(
    jps_expectation = jps_expectation(weight ~ rank, lab, 3, g = sqrt), jps_cdf = jps_cdf(weight ~ rank, lab, 3),
    jps_mean = jps_mean(made), jps_domains = jps_domains(made, by = sex), jps_contrast = jps_contrast(made, sex, "f", "m"),
    jps_read_groups = jps_read_groups(cbind(mixed, drawn_by = "sex"), set_size = 3, y = "weight", as_is = TRUE)
  )
  for (call in alist(
    jps_report(weight ~ rank, herd, 3, file = taken),
    jps_total(weight ~ rank, herd, 3), jps_total(made), jps_mean(made, conf.level = 95),
    jps_mean(weight ~ rank, topless, 3, design = "rss"), jps_mean(made_topless), jps_mean(y ~ rank, made_topless),
    jps_mean(weight ~ rank, backwards, 3), jps_compare(made, p = 0.3), jps_mean(5, 2, 3),
    jps_mean(made, domain = sex), jps_mean(weight ~ rank, lab, 3, interval = "kaplan_meier"),
    jps_plan("normal", margin = 0.5, set_sizes = 2),
    jps_stratified(list(a = made)),
    jps_mean(log(as.numeric(weight)) ~ rank, lab, 3),
    jps_mean(weight ~ rank, cbind(herd, drawn_by = "sex"), 3),
    jps_mean(weight ~ rank, coded, 3), jps_mean(weight / 1000 ~ rank, coded, 3), jps_mean(coded$weight, coded$rank, 3),
    jps_mean(weight ~ rank, coded, 3, subset = sex == "m"),
    jps_mean(weight ~ rank, mixed, 3), jps_mean(log(weight) ~ rank, mixed, 3),
    jps_mean(weight ~ rank, cores, 3), jps_mean(log(weight) ~ rank, cores, 3),
    jps_mean(weight ~ rank, herd, 3, subset = sex == "f", design = "jps"), jps_mean(made[1:20, ]),
    jps_difference(weight ~ rank | sex, herd, set_size = 3, design = "jps"),
    jps_total(weight ~ rank, herd, 3, subset = sex == "f", population_size = 500),
    jps_rank_sum_test(weight ~ rank | sex, herd, set_size = 3, design = "rss"),
    jps_difference(weight ~ rank | sex, uneven, set_size = 3, design = "rss"),
    jps_mean(weight ~ rank, uneven, 3, design = "rss", subset = sex == "f")
  )) {
    # A note is followed only if the call is neither refused nor warned of.
    doubt <- Find(function(condition) length(condition$remedies), c(conditions_of(call), conditions_of(call, TRUE)))
    expect_gt(length(doubt$remedies), 0, label = deparse1(call))
    for (remedy in doubt$remedies) {
      options <- remedy$options
      is_open <- vapply(options, identical, TRUE, NA)
      options[is_open] <- answers[names(options)[is_open]]
      followed <- if (is.null(remedy$use)) call else elsewhere[[remedy$use]]
      followed[names(options)] <- options
      left <- conditions_of(followed, TRUE)
      expect_false(any(vapply(left, inherits, TRUE, "error")), label = deparse1(followed))
      expect_false(conditionMessage(doubt) %in% vapply(left, conditionMessage, ""), label = deparse1(followed))
    }
  }
})

test_that("a sample that is complete is not advised the reader's options", {
  uses <- function(code) unique(lapply(expect_error(code)$remedies, `[[`, "use"))
  expect_equal(uses(jps_total(made)), list(NULL))
  advised <- expect_error(jps_difference(made_topless, made))$remedies
  expect_equal(Find(function(remedy) !is.null(remedy$options$design), advised)$use, "jps_read_sample")
})

test_that("a refusal has its place, and the arguments that it names", {
  expect_equal(expect_error(jps_mean(log(as.numeric(weight)) ~ rank, lab, 3))$place$column, "weight")
  expect_equal(expect_error(jps_report(weight ~ rank, herd, 3, file = taken))$place$within, taken)
  expect_equal(expect_error(jps_mean(weight ~ rank, herd, 3, level = 0.9))$arguments, "conf.level")
  expect_equal(expect_error(jps_mean(weight ~ rank, herd, set.size = 3))$arguments, "set_size")
  expect_equal(expect_error(jps_mean(weight ~ rank * sex, herd, 3))$remedies, list())
})

test_that("each warning is given once", {
  for (call in alist(
    jps_mean(weight ~ rank, backwards, 3), jps_compare(weight ~ rank, backwards, 3), jps_quantile(weight ~ rank, backwards, 3, p = 1:2 / 3),
    jps_difference(weight ~ rank | sex, backwards, set_size = 3, separate = TRUE, method = "isotonic")
  )) {
    texts <- texts_of(call)
    expect_gt(length(texts), 0, label = deparse1(call))
    # One that ends with another is the same warning, after the name of a group.
    expect_equal(sum(outer(texts, texts, endsWith)), length(texts), label = deparse1(call))
  }
})
