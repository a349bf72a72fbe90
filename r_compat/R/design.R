# Planning, drawing, simulating, theory and data: functions of something other than one sample.

# R's own generators, at their defaults, by the names that Python knows them by.
generators <- c(rnorm = "normal", runif = "uniform", rexp = "exponential", rlnorm = "lognormal", rlogis = "logistic")
generated_values <- 100000

# In these the last parameter means something else in R, so its meaning is stated if it has no name.
unlike_r <- list(
  c("^ *gamma *\\([^,]*,[^=]*\\)", "scale", "rate"), c("^ *exponential *\\([^=)]+\\)", "mean", "rate"),
  c("^ *negative_binomial *\\([^,]*,[^=]*\\)", "mean", "prob")
)

# A generator of random numbers, such as function(n) rweibull(n, 2), stands for its distribution.
# In a simulation, another function may draw a whole sample.
as_population <- function(x, seed = NULL, may_draw_sample = FALSE) {
  for (one in if (is.character(x) && length(x) == 1) unlike_r) {
    if (grepl(one[1], x, ignore.case = TRUE)) message(sprintf("In %s, the last number is the %s. For R's meaning, write %s = before it.", x, one[2], one[3]))
  }
  if (!is.function(x) || may_draw_sample && !identical(names(formals(x))[1], "n")) return(x)
  for (name in names(generators)) if (identical(x, getExportedValue("stats", name))) return(generators[[name]])
  trial <- tryCatch(with_own_seed(function(seed) x(2))(1), error = function(error) {
    abort(paste0(
      "the function must draw n values when it is given n alone (", conditionMessage(error), "). Give its parameters, ",
      "as in function(n) rweibull(n, 2), or give its name, as in \"weibull(2)\""
    ))
  })
  is_numeric <- is.numeric(trial) || is.logical(trial)
  if (may_draw_sample && !is_numeric) return(x)
  values <- if (!is_numeric) trial else if (is.null(seed)) x(generated_values) else with_own_seed(function() x(generated_values))(seed)
  count <- format(generated_values, big.mark = ",", scientific = FALSE)
  if (!is_numeric || abs(length(values) / generated_values - 1) > 0.01) {
    abort(sprintf("the function must draw n numbers, but for n = %s it gave a %s of length %d", count, class(values)[1], length(values)))
  }
  message(sprintf("The population is endless, with the distribution of %s values drawn by this function.", count))
  py_call("empirical", as.double(values))
}

# Arguments in `...` that have no name follow the first, in Python's order.
on_first <- function(name, first) {
  definition <- sys.function(sys.parent())
  options <- given(names(formals(definition))[1], parent.frame(), definition)
  run_with(name, list(as_population(first, options[["rng"]])), options)
}

jps_plan <- function(source, ..., sizes = NULL) {
  options <- given(c("source", "sizes"))
  prepared <- function(one) as_population(as_source(one), options[["rng"]])
  source <- if (is.null(sizes) || is.data.frame(source)) prepared(source) else lapply(source, prepared)
  run_with("plan", list(source, sizes = by_name(sizes)), options)
}

jps_stratum_variances <- function(source, ..., method = "plugin") on_first("stratum_variances", as_source(source))
jps_stratum_moments <- function(source, ..., sampling = NULL) on_first("stratum_moments", as_source(source))
jps_stratum_cdfs <- function(source, ...) on_first("stratum_cdfs", as_source(source))
jps_stratum_cdf_variances <- function(source, ..., allocation = NULL) on_first("stratum_cdf_variances", as_source(source))
jps_neyman_allocation <- function(source, ..., minimum = 1) on_first("neyman_allocation", as_source(source))
jps_asymptotic_variance <- function(source, ..., reduced_size = NULL, p = NULL) on_first("asymptotic_variance", as_source(source))
jps_exact_variance <- function(source, ..., population_size = NULL) on_first("exact_variance", as_source(source))

jps_is_feasible <- function(values, ..., ordered = FALSE) on_first("is_feasible", values)
jps_occupancy <- function(n, set_size, ..., more_than = 0) run_with("occupancy", list(n, set_size), given(c("n", "set_size")))
jps_reduced_size <- function(n, set_size) run("reduced_size", n, set_size)

jps_field_sheet <- function(units, n = NULL, ...) run_with("field_sheet", list(units, by_name(n)), given(c("units", "n")))
jps_ranker_copy <- function(sheet) run("ranker_copy", sheet)
jps_write_sheet <- function(sheet, file, overwrite = FALSE) invisible(run("write_sheet", sheet, file, overwrite = overwrite))
jps_write_points <- function(sheet, file, overwrite = FALSE) invisible(run("write_points", sheet, file, overwrite = overwrite))
jps_top_up <- function(source, ...) on_first("top_up", as_source(source))

jps_draw_two_stage <- function(population, by, n_clusters, n, ...) {
  run_with("draw_two_stage", list(population, by, n_clusters, n), given(c("population", "by", "n_clusters", "n")))
}
jps_draw_jps <- function(population, ...) on_first("draw_jps", population)
jps_draw_rss <- function(population, ...) on_first("draw_rss", population)

# Python gives each replicate a seed. The caller's own random numbers are left as they were.
with_own_seed <- function(draw) {
  force(draw)
  function(seed) {
    before <- get0(".Random.seed", globalenv())
    on.exit(if (!is.null(before)) assign(".Random.seed", before, globalenv()))
    set.seed(seed)
    suppressMessages(if (length(formals(draw))) draw(seed) else draw())
  }
}

jps_simulate <- function(population, ..., methods = NULL, workers = 1, truth = NULL) {
  options <- given(c("population", "methods"))
  population <- as_population(population, options[["rng"]], may_draw_sample = TRUE)
  if (is.function(population)) {
    if (is.null(truth)) {
      abort(paste(
        "a function must draw a whole sample, and needs truth, the target's true value.",
        "For a distribution, give its name, such as \"normal\", or a function of n, such as rnorm"
      ))
    }
    population <- with_own_seed(population)
  }
  methods <- if (is.function(methods)) list(custom = methods) else if (!is.null(methods)) as.list(methods)
  in_r <- vapply(methods, is.function, TRUE)
  if (any(in_r, is.function(population)) && !identical(as.double(workers), 1)) abort("an R function can only run with workers = 1")
  if (any(in_r) || !is.null(names(methods))) {
    labels <- if (is.null(names(methods))) character(length(methods)) else names(methods)
    for (i in which(!nzchar(labels))) labels[i] <- if (is.character(methods[[i]])) methods[[i]] else "custom"
    names(methods) <- labels
  }
  run_with("simulate", list(population, methods = methods), options)
}

jps_dell_clutter <- function(correlation) py_call("DellClutter", correlation)
jps_mixture <- function(perfect_share) py_call("Mixture", perfect_share)
jps_concomitant <- function(column) py_call("Concomitant", column)
jps_within_tolerance <- function(tolerance) py_call("WithinTolerance", tolerance)

jps_data <- function(name) run("datasets.load", name)
jps_data_info <- function(name) run("datasets.info", name)
jps_datasets <- function() run("datasets.catalog")
jps_studies <- function() run("studies.catalog")
jps_reproduce <- function(name, ..., quick = FALSE, workers = 1, out = NULL) {
  if (is.null(out)) return(run_with("studies.run", list(name), given(c("name", "out"))))
  run_with("reproduce", list(name, out), given(c("name", "out")))
}
