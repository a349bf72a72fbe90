need_python()

test_that("missing names the codes for a missing value", {
  coded <- rbind(fat[1:2], data.frame(y = c(-999, 9999), rank = 1))
  found <- suppressMessages(
    standard_mean(y ~ rank, coded, 4, missing = c(-999, 9999), drop_incomplete = TRUE)
  )
  expect_equal(found, standard)
  expect_error(jps_mean(coded$y, coded$rank, 4, missing = c(-999, 9999)), "row 11.*missing")
  expect_equal(remedies_of(jps_sample(y ~ rank, coded[-12, ], 4)), list(list(missing = "-999", na.rm = TRUE), list(as_is = TRUE)))
  expect_equal(remedies_of(jps_sample(y / 10 ~ rank, coded, 4, missing = -999))[[1]]$missing, c("-999", "9999"))
  s <- jps_sample(y ~ rank, coded, 4, as_is = TRUE)
  expect_equal(suppressWarnings(nobs(jps_mean(s))), 12)
})

test_that("integer64 is read as numbers", {
  halves <- c(83L, 0L, -5L, -1L, 7L, 1L, 0L, NA)
  bits <- readBin(writeBin(halves, raw(), endian = "little"), "double", 4, endian = "little")
  d <- data.frame(y = 1:4, rank = c(1, 2, 2, 1))
  d$y <- structure(bits, class = "integer64")
  expected <- c(83, -5, 2^32 + 7)
  expect_equal(suppressMessages(jps_sample(d, set_size = 2, drop_incomplete = TRUE))$y, expected)
  expect_equal(suppressMessages(jps_sample(y ~ rank, d, 2, drop_incomplete = TRUE))$y, expected)
})

test_that("declared missing values are missing", {
  d <- rbind(fat[1:2], data.frame(y = c(99, 950), rank = 1))
  d$y <- structure(d$y, na_values = 99, na_range = c(900, 999), class = c("haven_labelled_spss", "haven_labelled"))
  expect_equal(suppressMessages(standard_mean(d, set_size = 4, drop_incomplete = TRUE)), standard)
  expect_equal(suppressMessages(standard_mean(y ~ rank, d, 4, drop_incomplete = TRUE)), standard)
})

test_that("an ordered factor holds ranks", {
  words <- c("tiny", "small", "large", "g\u00e9ant")
  d <- data.frame(y = fat$y, rank = ordered(words[fat$rank], words), when = Sys.Date(), remark = c(NA, "ok"))
  expect_equal(suppressMessages(standard_mean(d, set_size = 4)), standard)
  expect_equal(suppressMessages(standard_mean(d$y, d$rank, 4)), standard)
  expect_equal(standard_mean(fat$y, ordered(fat$rank, 4:1), 4), standard)
  expect_error(jps_mean(y ~ rank, d, 5), "4 levels")
  expect_error(jps_mean(d$y, replace(d$rank, 3, NA), 4), "row 3.*missing")
})

test_that("matrix and list columns do no harm", {
  d <- fat["y"]
  d$rank <- cbind(fat$rank, fat$second)
  d$photos <- rep(list(c("a", "b")), 10)
  pooled <- mean(tapply(rep(fat$y, 2), c(fat$rank, fat$second), mean))
  expect_equal(suppressMessages(standard_mean(d, set_size = 4)), pooled)
})



test_small("a formula heeds the design columns of any data frame", {
  need_python()
  made <- jps_draw_rss(1:60, allocation = c(2, 3, 9), sampling = "without_replacement", rng = 1)
  plain <- data.frame(as.list(made))
  expected <- jps_mean(made)[c("estimate", "standard_error")]
  expect_equal(jps_mean(y ~ rank, plain)[names(expected)], expected)
  expect_equal(jps_mean(y ~ ., plain, set_size = 3)[names(expected)], expected)
  expect_equal(expect_error(jps_mean(y ~ rank, plain, set_size = 4))$place$column, "set_size")
  expect_equal(expect_error(jps_mean(y ~ rank, made, set_size = 4))$place$column, "set_size")
  expect_equal(expect_error(jps_mean(y ~ rank, plain, design = "jps"))$place$column, "design")
  other <- data.frame(y = plain$y, rank = rep(1:2, 7), design = "RCBD")
  expect_equal(suppressMessages(jps_mean(y ~ rank, other, 2, method = "srs"))$estimate, mean(plain$y))
  expect_equal(remedies_of(jps_mean(y ~ rank, cbind(plain, farm = 1:2, drawn_by = "farm"))), list(list(by = "farm")))
})

test_that("an argument outranks a column that only resembles a design column", {
  need_python()
  expected <- jps_mean(y ~ rank, fat, set_size = 4)$estimate
  for (column in list(1:10, 12, "large", NA)) {
    expect_equal(jps_mean(y ~ rank, cbind(fat, set.size = column), set_size = 4)$estimate, expected)
  }
  expect_error(jps_mean(y ~ rank, fat, set.size = 4), "Did you mean set_size")
  expect_silent(jps_mean(y ~ rank, cbind(fat, set.size = 4), set_size = 4))
  expect_equal(jps_mean(y ~ rank, cbind(fat, set.size = 4))$estimate, expected)
})
