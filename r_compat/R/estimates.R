# Functions of one sample. They differ only in the Python function that they call.

of_sample <- function(name) {
  force(name)
  function(y, data = NULL, set_size = NULL, ..., ranks = NULL) {
    on_sample(name, y, data, set_size, ranks, list(...))
  }
}

jps_mean <- of_sample("mean")
jps_total <- of_sample("total")
jps_proportion <- of_sample("proportion")
jps_variance <- of_sample("variance")
jps_quantile <- of_sample("quantile")
jps_expectation <- of_sample("expectation")
jps_ratio_mean <- of_sample("ratio_mean")
jps_regression_mean <- of_sample("regression_mean")
jps_variance_of_mean <- of_sample("variance_of_mean")
jps_cdf <- of_sample("cdf")
jps_mean_test <- of_sample("mean_test")
jps_proportion_test <- of_sample("proportion_test")
jps_quantile_test <- of_sample("quantile_test")
jps_diagnose <- of_sample("diagnose")

jps_compare <- function(y, data = NULL, set_size = NULL, ..., ranks = NULL) {
  table <- on_sample("compare", y, data, set_size, ranks, list(...))
  class(table) <- c("pyjps_comparison", class(table))
  table
}

cdf_call <- function(...) do.call(py_call, sample_and_rest("cdf", ...))

jps_cdf_strata <- function(y, data = NULL, set_size = NULL, ..., t, ranks = NULL) {
  run(".strata", cdf_call(y, data, set_size, ranks, list(...)), t)
}

jps_cdf_band <- function(y, data = NULL, set_size = NULL, ..., t = NULL, simultaneous = FALSE, ranks = NULL) {
  run(".band", cdf_call(y, data, set_size, ranks, list(...)), t, simultaneous = simultaneous)
}

jps_difference <- function(first, second, ...) run("difference", as_source(first), as_source(second), ...)
