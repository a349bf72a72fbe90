# Planning, drawing, simulating, theory and data: functions of something other than one sample.

of_source <- function(name) {
  force(name)
  function(source, ...) run(name, as_source(source), ...)
}

jps_plan <- function(source, ..., sizes = NULL) {
  source <- if (is.null(sizes) || is.data.frame(source)) as_source(source) else lapply(source, as_source)
  run("plan", source, ..., sizes = by_name(sizes))
}
jps_stratum_variances <- of_source("stratum_variances")
jps_stratum_moments <- of_source("stratum_moments")
jps_stratum_cdfs <- of_source("stratum_cdfs")
jps_neyman_allocation <- of_source("neyman_allocation")
jps_asymptotic_variance <- of_source("asymptotic_variance")
jps_exact_variance <- of_source("exact_variance")

jps_is_feasible <- function(values, ...) run("is_feasible", values, ...)
jps_occupancy <- function(n, set_size, ...) run("occupancy", n, set_size, ...)
jps_reduced_size <- function(n, set_size) run("reduced_size", n, set_size)

jps_field_sheet <- function(units, n = NULL, ...) run("field_sheet", units, by_name(n), ...)
jps_ranker_copy <- function(sheet) run("ranker_copy", sheet)
jps_top_up <- of_source("top_up")
jps_draw_two_stage <- function(population, by, n_clusters, n, ...) run("draw_two_stage", population, by, n_clusters, n, ...)
jps_draw_jps <- function(population, ...) run("draw_jps", population, ...)
jps_draw_rss <- function(population, ...) run("draw_rss", population, ...)

jps_simulate <- function(population, ..., p = NULL, methods = NULL, workers = 1) {
  methods <- if (is.function(methods)) list(custom = methods) else if (!is.null(methods)) as.list(methods)
  in_r <- vapply(methods, is.function, TRUE)
  if (any(in_r) && !identical(as.double(workers), 1)) abort("an R function can only run with workers = 1")
  if (any(in_r) || !is.null(names(methods))) {
    labels <- if (is.null(names(methods))) character(length(methods)) else names(methods)
    for (i in which(!nzchar(labels))) labels[i] <- if (is.character(methods[[i]])) methods[[i]] else "custom"
    names(methods) <- labels
  }
  run("simulate", population, ..., p = p, methods = methods, workers = workers)
}

jps_dell_clutter <- function(correlation) py_call("DellClutter", correlation)
jps_mixture <- function(perfect_share) py_call("Mixture", perfect_share)
jps_concomitant <- function(column) py_call("Concomitant", column)
jps_within_tolerance <- function(tolerance) py_call("WithinTolerance", tolerance)

jps_data <- function(name) run("datasets.load", name)
jps_data_info <- function(name) run("datasets.info", name)
jps_datasets <- function() run("datasets.catalog")
jps_studies <- function() run("studies.catalog")
jps_reproduce <- function(name, ...) run("studies.run", name, ...)
