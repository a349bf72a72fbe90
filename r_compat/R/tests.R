# Tests, comparisons of two groups, and the form that R expects of a test.

jps_mean_test <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("mean_test"))
jps_proportion_test <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("proportion_test"))
jps_quantile_test <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("quantile_test"))
jps_signed_rank_test <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("signed_rank_test"))
jps_difference <- function(first, second, ..., subset = NULL) make(on_two("difference", "first", "second"))
jps_rank_sum_test <- function(first, second, ..., subset = NULL) make(on_two("rank_sum_test", "first", "second"))
jps_auc <- function(cases, controls, ..., subset = NULL) make(on_two("auc", "cases", "controls"))

# Two samples; or a formula y ~ rank | group and its data.
on_two <- function(name, ...) {
  frame <- parent.frame()
  options <- given(c(..., "subset"), frame, sys.function(sys.parent()))
  is_given <- !vapply(c(...), function(one) eval(call("missing", as.name(one)), frame), TRUE)
  pair <- unname(c(mget(c(...)[is_given], frame), options[names(options) == "data"]))
  options <- options[names(options) != "data"]
  is_formula <- vapply(pair, inherits, TRUE, "formula")
  if (length(pair) == 2 && sum(is_formula) == 1) {
    if (!"set_size" %in% names(options) && any(is_unnamed <- !nzchar(names(options)))) names(options)[which(is_unnamed)[1]] <- "set_size"
    mine <- names(options) %in% reading
    formula <- pair[is_formula][[1]]
    data <- rejoined(pair[!is_formula][[1]])
    if (is.null(group_of(formula))) abort("the formula must be like y ~ rank | group")
    groups <- with_groups(sample_call(without_group(formula), data, NULL, options[mine]), frame, data, formula)
    # Python puts the two groups in the place of the first two arguments.
    return(passing_to(call_of(name, c(list(groups, deparse1(group_of(formula))), options[!mine])), c(name, "read_sample", "groups")))
  }
  if (!eval(quote(missing(subset)), frame)) abort("subset goes with a formula like y ~ rank | group")
  if (length(pair) != 2 || !all(vapply(pair, inherits, TRUE, c("pyjps_sample", "pyjps_composite")))) {
    abort("give two results of jps_sample; or a formula like y ~ rank | group, with its data and set_size")
  }
  call_of(name, c(lapply(unname(pair), as_source), options))
}

htest_fields <- c("p.value", "conf.int", "null.value", "data.name")

as_htest <- function(test, call, measured) {
  own <- attributes(test)
  test <- unclass(test)
  test$p.value <- test$p_value
  if (!is.na(test$low)) test$conf.int <- structure(c(test$low, test$high), conf.level = test$confidence_level)
  test$null.value <- c(value = c(call$arguments[["value"]], 0)[[1]])
  test$data.name <- c(measured, "the sample")[1]
  structure(test, class = c(own$class, "htest"))
}
