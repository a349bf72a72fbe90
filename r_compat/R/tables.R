# Subgroups, ratios, replicate weights and field trials.

jps_domains <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) {
  again <- with_roles_named("by")
  if (is.null(again)) make(on_sample("domains")) else again
}

jps_contrast <- function(y, data = NULL, set_size = NULL, ..., first, second, subset = NULL) {
  again <- with_roles_named(c("by", "first", "second"))
  if (is.null(again)) make(on_sample("contrast")) else again
}

jps_ratio <- function(y, data = NULL, set_size = NULL, ..., numerator, denominator, subset = NULL) {
  again <- with_roles_named(c("numerator", "denominator"))
  if (is.null(again)) make(on_sample("ratio")) else again
}

jps_replicate_weights <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) make(on_sample("replicate_weights"))

jps_svrepdesign <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) {
  if (!requireNamespace("survey", quietly = TRUE)) {
    abort("this needs the package survey: install.packages(\"survey\")", "unavailable")
  }
  call <- on_sample("replicate_weights")
  w <- make(call)
  for (note in setdiff(w$notes, w$warnings)) message(note)
  size <- c(w$population_size, 1)[1]
  if (is.null(w$population_size)) message("The weights add up to 1. For totals, give population_size.")
  design <- survey::svrepdesign(
    data = unit_table(call$arguments[[1]]), weights = size * w$weights, repweights = size * w$replicates,
    type = "other", scale = 1, rscales = w$scales, combined.weights = TRUE, mse = TRUE
  )
  design$degf <- w$df
  design$call <- sys.call()
  design
}

jps_trial <- function(data, set_size = NULL, ..., subset = NULL) {
  roles <- c("treatment", "plot", "block", "y", "ranks")
  options <- given(c("data", "subset", roles))
  if (inherits(data, "formula") || inherits(set_size, "formula")) {
    abort("name a trial's columns, as in jps_trial(data, 3, y = yield, treatment = variety, block = block)")
  }
  frame <- environment()
  table <- if (is.data.frame(data)) data
  codes <- options[["missing"]]
  picked <- subset_in(frame, table, nrow(table), codes)
  computed <- operands <- list()
  for (role in not_missing(roles, frame)) {
    typed <- as_typed(role, frame)
    is_column <- is.name(typed$code) && as.character(typed$code) %in% names(data)
    value <- if (is_column) as.character(typed$code) else in_table(typed, table, codes)
    if (!is.null(table) && is.atomic(value) && length(value) == nrow(table) && !all(value %in% names(table))) {
      label <- if (is.language(typed$code)) deparse1(typed$code) else role
      computed[[label]] <- value
      operands[[role]] <- computed_from(typed$code, table)
      value <- label
    }
    options[[role]] <- value
  }
  if (!is.null(table)) {
    # A column that a treatment, a block or a rank was made from is not the measurement.
    spent <- setdiff(unlist(operands[names(operands) != "y"]), c(operands[["y"]], unlist(options[roles]), settings))
    data <- with_columns(data[!names(data) %in% spent], computed)
    if (!is.null(picked)) data <- trial_subset(data, picked$is_kept, unlist(options[c("treatment", "plot", "block")]))
    data <- described(data, computed = as.list(names(computed)), operands = as.list(c(operands[["y"]], picked$operands)), sources = as.list(operands[["y"]]))
  }
  call <- call_of("trial", c(list(data), options))
  structure(make(call), request = pack(call))
}

# `grouping` names the columns that tell the plots apart.
trial_subset <- function(data, is_kept, grouping) {
  message(sprintf("A subset is analysed: %d of the %d rows.", sum(is_kept), length(is_kept)))
  grouping <- intersect(c(grouping, as.character(data[["drawn_by"]][1])), names(data))
  plots <- do.call(paste, c(unname(as.list(data)[grouping]), sep = "\r"))
  if (any(plots[is_kept] %in% plots[!is_kept])) {
    warn(paste(
      "The subset keeps only some of the units of a plot. Their ranks were given among all of its units,",
      "so the plot's mean may be badly biased."
    ))
  }
  data[is_kept, , drop = FALSE]
}
