need_python()

# Release 0.2.0 of both halves saved this list. Its `values` came from its `calls`, with its `data` and the seed 1.
saved <- readRDS(test_path("saved-0.2.0.rds"))
quietly <- function(code) suppressWarnings(suppressMessages(code), classes = "pyjps_warning")

# That release took groups to be ranked separately, and asked nothing about their blocks.
saved$calls$difference$separate <- TRUE
saved$data$jps_read_groups <- function(...) pyjps::jps_read_groups(..., as_is = TRUE)
saved$calls$difference$as_is <- TRUE
afresh <- function(call) {
  set.seed(1)
  quietly(eval(call, saved$data))
}

test_that("every saved object prints", {
  for (value in saved$values) expect_output(print(value))
})

test_that("a saved result gives its interval at another level", {
  has_request <- vapply(saved$values, function(value) !is.null(attr(value, "request")), TRUE)
  expect_equal(sum(has_request), 15)
  for (name in names(which(has_request))) {
    call <- saved$calls[[name]]
    call$conf.level <- 0.8
    expect_equal(confint(saved$values[[name]], level = 0.8), confint(afresh(call)), label = name)
  }
})

test_that("a saved sample is analysed, and a saved trial is reported", {
  for (name in c("sample", "framed", "strata")) {
    expect_equal(coef(quietly(jps_mean(saved$values[[name]]))), coef(quietly(jps_mean(afresh(saved$calls[[name]])))))
  }
  page <- quietly(jps_report(saved$values$trial, file = tempfile(fileext = ".html")))
  expect_match(readLines(page), "Tukey", all = FALSE)
})
