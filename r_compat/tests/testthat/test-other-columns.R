need_python()

others <- data.frame(
  sex = factor(rep(c("f", "m"), 5), c("m", "f", "unknown")),
  vigour = ordered(rep(c("low", "high", NA, "low", "low"), 2), c("low", "high")),
  sown = as.Date("2024-03-01") + c(0:8, NA),
  seen = as.POSIXct("2024-06-01 10:00:00", tz = "Europe/Paris") + 0:9,
  tillers = c(NA, 2:10),
  straw = c(1:9, NA) + 0,
  lodged = c(NA, rep(c(TRUE, FALSE, TRUE), 3)),
  remark = c("007", NA, letters[1:8])
)
plots <- cbind(grain = fat$y, rank = fat$rank, others)

expect_others <- function(sample, rows = 1:10) {
  expect_identical(as.list(sample)[names(others)], as.list(others[rows, ]))
}

test_small("other columns keep their classes", {
  s <- jps_sample(grain ~ rank, plots, 4)
  expect_others(s)
  expect_others(suppressMessages(jps_sample(cbind(fat[1:2], others), set_size = 4)))
  expect_others(jps_sample(s))
  expect_identical(attr(jps_sample(s), "measured"), "grain")
  expect_others(jps_stratified(list(a = s, b = s), c(50, 60))$parts$b)
  saveRDS(s, file <- tempfile(fileext = ".rds"))
  expect_others(suppressMessages(jps_read_sample(file)))
  saveRDS(plots, file)
  expect_others(jps_read_sample(file, 4, y = "grain"))
})

test_small("their rows follow subset and na.rm", {
  plots$grain[3] <- NA
  s <- suppressMessages(jps_sample(grain ~ rank, plots, 4, subset = sex == "f", separate = TRUE, na.rm = TRUE))
  expect_equal(s$y, fat$y[c(1, 5, 7, 9)])
  expect_others(s, c(1, 5, 7, 9))
})

test_small("no other column is analysed or refused", {
  d <- data.frame(grain = fat$y, place = fat$rank, y = 10:1, rank = fat$second, tillers = fat$second)
  d$photos <- rep(list(c("a", "b")), 10)
  d$cube <- array(0, c(10, 2, 2))
  d$remark <- rep("caf\xe9", 10)
  d[["d\xe9g\xe2ts"]] <- factor(d$remark, d$remark[1])
  s <- jps_sample(grain ~ place, d, 4)
  expect_true(all(validUTF8(c(names(s), s$remark))))
  expect_identical(s$y__other, 10:1)
  expect_identical(s$rank__other, fat$second)
  expect_equal(standard_mean(s), standard)
  expect_equal(standard_mean(y ~ ., s), standard)
  expect_identical(as.list(jps_sample(y ~ rank, s))[names(s)], as.list(s)[names(s)])
})

test_small("a part may be made of samples", {
  s <- jps_sample(grain ~ rank, plots, 4)
  stages <- jps_two_stage(list(a = s, b = s), c(40, 50), clusters = 9)
  whole <- jps_stratified(list(farms = stages, gardens = s), c(400, 60))
  expect_identical(nobs(whole), 30L)
  expect_equal(whole$parts$farms$clusters, 9)
  expect_others(whole$parts$farms$parts$b)
})

test_that("a mistyped argument gets a suggestion", {
  expect_error(jps_sample(fat$y, fat$rank, 4, drop_incomplet = TRUE), "Did you mean na.rm")
})
