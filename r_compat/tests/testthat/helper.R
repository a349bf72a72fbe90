fat <- data.frame(
  y = c(8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6),
  rank = c(2, 1, 3, 4, 4, 2, 3, 4, 4, 3),
  second = c(1, 1, 2, 3, 2, 3, 4, 3, 4, 4)
)
standard <- mean(tapply(fat$y, fat$rank, mean))

# In CI a missing part is a failure; elsewhere it is a reason to skip.
need <- function(present, what) {
  if (!present && nzchar(Sys.getenv("CI"))) stop(what)
  testthat::skip_if_not(present, what)
}
need_python <- function() need(jps_available(), "the Python half of pyjps is not installed")

standard_mean <- function(...) jps_mean(..., method = "standard", interval = NULL)$estimate

# The options of each remedy of a refusal.
remedies_of <- function(code) lapply(expect_error(code, class = "pyjps_input_error")$remedies, `[[`, "options")

# Samples of a few units are rightly warned of; these tests are about something else.
test_small <- function(what, code) {
  body <- substitute(code)
  scope <- new.env(parent = parent.frame())
  testthat::test_that(what, {
    suppressWarnings(eval(body, scope), classes = "pyjps_warning")
  })
}
