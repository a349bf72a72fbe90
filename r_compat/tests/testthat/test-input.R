need_python()

test_that("every way to give a sample gives R's own answer", {
  file <- tempfile(fileext = ".csv")
  utils::write.csv(fat[1:2], file)
  expect_equal(standard_mean(y ~ rank, fat, set_size = 4), standard)
  expect_equal(standard_mean(fat$y, fat$rank, 4), standard)
  expect_equal(standard_mean(y = fat$y, ranks = as.integer(fat$rank), set_size = 4L), standard)
  expect_equal(standard_mean(fat$y, rank_probabilities = diag(4)[fat$rank, ]), standard)
  expect_equal(standard_mean(as.matrix(fat[1:2]), set_size = 4), standard)
  expect_equal(standard_mean(file, set_size = 4), standard)
  expect_equal(standard_mean(jps_sample(y ~ rank, fat, 4)), standard)
  expect_equal(standard_mean(log(y) ~ . - second, fat, 4), mean(tapply(log(fat$y), fat$rank, mean)))
})

test_that("several rankers may be terms, a matrix or an array", {
  pooled <- mean(tapply(rep(fat$y, 2), c(fat$rank, fat$second), mean))
  ranks <- cbind(fat$rank, fat$second)
  shares <- aperm(array(c(diag(4)[fat$rank, ], diag(4)[fat$second, ]), c(10, 4, 2)), c(1, 3, 2))
  expect_equal(standard_mean(y ~ rank + second, fat, 4), pooled)
  expect_equal(standard_mean(fat$y, ranks, 4), pooled)
  expect_equal(standard_mean(fat$y ~ ranks, set_size = 4), pooled)
  expect_equal(standard_mean(fat$y, rank_probabilities = shares), pooled)
})

test_that("factors are read by label", {
  backwards <- factor(fat$rank, levels = 4:1)
  expect_equal(
    jps_mean(factor(fat$y), backwards, 4, method = "isotonic"),
    jps_mean(fat$y, fat$rank, 4, method = "isotonic")
  )
})

test_small("each kind of NA is refused with its row, or dropped on request", {
  for (convert in list(as.double, as.integer, as.character, factor)) {
    ranks <- convert(replace(fat$rank, 3, NA))
    expect_error(jps_mean(fat$y, ranks, 4), "row 3.*missing", class = "pyjps_input_error")
  }
  expect_error(jps_proportion(c(TRUE, NA, FALSE), 1:3, 3), "row 2.*missing")
  expect_message(kept <- jps_mean(replace(fat$y, 3, NA), fat$rank, 4, drop_incomplete = TRUE), "Dropped 1")
  expect_equal(kept$n, 9)
})

test_that("one-element vectors work", {
  expect_equal(standard_mean(5, 2, set_size = 3), 5)
  expect_error(jps_mean(5, 2, set_size = 3), "one unit")
})

test_that("errors are readable conditions", {
  expect_error(jps_mean(y ~ rank, fat, 3), "row 4, column 'rank': rank 4 is outside 1..3", class = "pyjps_error")
  expect_error(jps_mean(y ~ rank, fat), "set_size")
  expect_error(jps_mean(fat$y, 1:3, 4), "lengths must be equal")
  expect_error(jps_mean(y ~ rank * second, fat, 4), "joined by")
  expect_error(jps_mean(y ~ nobody, fat, 4), "nobody", class = "pyjps_input_error")
  expect_error(jps_mean(y ~ rank, fat, 4, metod = "srs"), "Did you mean method")
  expect_error(jps_mean(1:2, as.Date(c("2026-02-03", "2026-03-04")), 4), "is a date")
  expect_error(jps_expectation(y ~ rank, fat, 4, g = function(y) stop("my own error")), "my own error")
})

test_that("names stay text", {
  odd <- stats::setNames(fat[1:2], c("r\u00e9colte'); stop('x", "rank"))
  expect_match(attr(jps_sample(odd, set_size = 4), "notes"), "r\u00e9colte", all = FALSE)
})

test_that("the Python package works without this one", {
  py <- reticulate::import("pyjps")
  found <- py$mean(py$Sample(fat$y, fat$rank, set_size = 4), rng = 1)$estimate
  expect_equal(found, jps_mean(y ~ rank, fat, 4)$estimate)
})
