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
  picked <- subset_in(frame, table, c(nrow(table), NA)[1], codes)
  computed <- sources <- list()
  used <- picked$used
  for (role in not_missing(roles, frame)) {
    typed <- as_typed(role, frame)
    is_column <- is.name(typed$code) && as.character(typed$code) %in% names(data)
    value <- if (is_column) as.character(typed$code) else in_table(typed, table, codes)
    if (!is.null(table) && is.atomic(value) && length(value) == nrow(table) && !all(value %in% names(table))) {
      label <- if (is.language(typed$code)) deparse1(typed$code) else role
      computed[[label]] <- value
      sources[[label]] <- intersect(all.vars(typed$code), names(table))
      used <- c(used, computed_from(typed$code, table))
      value <- label
    }
    options[[role]] <- value
  }
  if (resemble_codes(computed, codes)) {
    data <- with_codes_blanked(data, names(data), NULL, codes)
    options <- without_codes(options)
  }
  if (length(computed)) data <- with_computed(data, computed, sources, unlist(options))
  if (!is.null(picked)) data <- trial_subset(data, picked, unlist(options[c("treatment", "plot", "block")]))
  call <- call_of("trial", c(list(data), options))
  structure(make(passing_to(without_limits(call, used), "trial")), request = pack(call))
}

# Each computed column is put before the one that it is made from, as in a formula.
# That column loses any role that the reader would infer for it, unless an argument names it.
with_computed <- function(data, computed, sources, named) {
  columns <- as.list(data)[!names(data) %in% names(computed)]
  places <- c(match(vapply(sources, `[`, "", 1), names(columns)), seq_along(columns))
  is_spent <- names(columns) %in% setdiff(unlist(sources), c(named, settings, limits))
  names(columns)[is_spent] <- paste0(names(columns)[is_spent], "__other")
  structure(c(computed, columns)[order(places)], class = "data.frame", row.names = seq_len(nrow(data)))
}

# `grouping` names the columns that tell the plots apart.
trial_subset <- function(data, picked, grouping) {
  message(sprintf("A subset is analysed: %d of the %d rows.", length(picked$rows), picked$count))
  grouping <- intersect(c(grouping, as.character(data[["drawn_by"]][1])), names(data))
  plots <- do.call(paste, c(unname(as.list(data)[grouping]), sep = "\r"))
  if (any(plots[picked$rows] %in% plots[-picked$rows])) {
    warn(paste(
      "The subset keeps only some of the units of a plot. Their ranks were given among all of its units,",
      "so the plot's mean may be badly biased."
    ))
  }
  rows_of(data, picked)
}
