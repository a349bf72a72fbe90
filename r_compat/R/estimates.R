# Functions of one sample. They differ only in their arguments, and the Python function that they call.

jps_mean <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("mean"))
jps_total <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("total"))
jps_proportion <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("proportion"))
jps_variance <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("variance"))
jps_quantile <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("quantile"))
jps_expectation <- function(y, data = NULL, set_size = NULL, ..., g, subset = NULL) make(on_sample("expectation"))
jps_ratio_mean <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("ratio_mean"))
jps_regression_mean <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("regression_mean"))
jps_compare <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("compare"))

jps_variance_of_mean <- function(
  y, data = NULL, set_size = NULL, ..., formula = "unbiased", method = "standard", subset = NULL
) {
  make(on_sample("variance_of_mean"))
}

jps_cdf <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("cdf"))
jps_diagnose <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("diagnose"))

jps_cdf_strata <- function(y, data = NULL, set_size = NULL, ..., t, subset = NULL) {
  function_call <- on_sample("cdf", but = "t")
  run_method("strata", function_call, t)
}

jps_cdf_band <- function(y, data = NULL, set_size = NULL, ..., t = NULL, simultaneous = FALSE, subset = NULL) {
  function_call <- on_sample("cdf", but = c("t", "simultaneous"))
  run_method("band", function_call, t, simultaneous = simultaneous)
}

jps_report <- function(y, data = NULL, set_size = NULL, ..., file, subset = NULL) {
  if (missing(file)) {
    is_second <- is.character(data) && length(data) == 1 && grepl("[.]html?$", data, ignore.case = TRUE)
    if (!is_second) abort("name the report, as in file = \"report.html\"")
    file <- data
    data <- NULL
  }
  if (inherits(y, "pyjps_trial")) {
    trial <- unpack(attr(y, "request"))
    if (attr(y, "pyjps_format") < 4) trial$arguments$as_is <- TRUE # its table was read without today's questions
    request <- call_of("report", c(list(trial), given(c("y", "data", "file"))))
  } else {
    request <- on_sample("report", but = "file")
  }
  chosen <- request$arguments[["domain"]]
  if (isTRUE(attr(chosen, "is_condition"))) request$arguments$domain <- stats::setNames(list(TRUE), chosen)
  if (resamples(request) && is.null(request$arguments$rng)) request$arguments$rng <- new_seed()
  request$arguments$command <- repeating(environment(), request$arguments$rng)
  request$arguments$path <- path.expand(file)
  invisible(make(request))
}

# What magrittr's dot stands for: the part of the pipe that leads to jps_report.
piped <- function() {
  for (call in rev(sys.calls())) {
    while (function_of(call) %in% c("%>%", "%T>%", "%<>%")) {
      if ("jps_report" %in% all.names(call[[3]])) return(call[[2]])
      call <- call[[2]]
    }
  }
  quote(put_your_data_here)
}

# The call of the jps_report whose frame this is. Options are given by value, and data by name.
repeating <- function(frame, seed) {
  typed <- as.list(eval(quote(substitute(list(y = y, data = data, ranks = ranks, subset = subset, of = of, domain = domain))), frame))[-1]
  dots <- as.list(eval(quote(substitute(list(...))), frame))[-1]
  typed <- c(typed, dots[names(dots) %in% limits])
  options <- given(c(names(typed), "overwrite"), frame, jps_report)
  if (is.null(frame$data)) typed$data <- NULL
  if (inherits(frame$data, "formula")) typed[c("y", "data")] <- typed[c("data", "y")] # from a pipe
  # In a formula the dot stands for the other columns.
  has_dot <- vapply(typed, function(code) "." %in% all.vars(code) && function_of(code) != "~", TRUE)
  typed[has_dot] <- lapply(typed[has_dot], function(code) do.call(substitute, list(code, list(. = piped()))))
  arguments <- c(Filter(Negate(is.null), typed), options[!names(options) %in% c("rng", "file")], file = frame$file, rng = seed)
  is_long <- vapply(arguments, function(x) !is.language(x) && (is.list(x) || length(x) > 12), TRUE)
  arguments[is_long] <- lapply(names(arguments)[is_long], as.name)
  paste(deparse(as.call(c(quote(pyjps::jps_report), arguments, overwrite = TRUE)), width.cutoff = 90), collapse = "\n")
}
