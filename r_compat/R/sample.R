# The ways to give a sample: a formula, vectors, a data frame or a file.

limits <- c("below_limit", "above_limit")

as_columns <- function(x, name) {
  if (is.data.frame(x)) return(as.list(x))
  if (is.list(x)) return(if (is.null(names(x))) stats::setNames(x, paste0(name, seq_along(x))) else x)
  if (length(dim(x)) < 2) return(stats::setNames(list(x), name))
  if (length(dim(x)) > 2) x <- matrix(aperm(x, c(1, 3, 2)), nrow(x)) # units x rankers x ranks
  columns <- lapply(seq_len(ncol(x)), function(j) x[, j])
  stats::setNames(columns, if (is.null(colnames(x))) paste0(name, seq_len(ncol(x))) else colnames(x))
}

# A table, with more for Python to know of it: see pyjps/r_compat/_decoding.py. Lists of names are joined.
described <- function(table, ...) {
  about <- attr(table, "about")
  for (name in names(more <- Filter(length, list(...)))) about[[name]] <- c(about[[name]], more[[name]])
  `attr<-`(table, "about", about)
}

# New columns come first, so that a qualifier stays beside the column that it belongs to.
with_columns <- function(table, columns, count = nrow(table)) {
  if (!length(columns)) return(table)
  joined <- c(columns, as.list(table)[!names(table) %in% names(columns)])
  structure(joined, class = "data.frame", row.names = seq_len(count), about = attr(table, "about"), measured = attr(table, "measured"))
}

# The call that reads these columns, with those of `data` beside them.
from_columns <- function(response, ranks, role, options, data = NULL) {
  if (length(response) != 1) abort("the measurements must be one column")
  columns <- c(response, ranks)
  count <- length(columns[[1]])
  if (anyDuplicated(names(columns))) names(columns) <- make.unique(names(columns))
  for (name in names(columns)[lengths(columns) != count]) {
    abort(sprintf("%s has %d values but %s has %d; the lengths must be equal", names(columns)[1], count, name, length(columns[[name]])))
  }
  options[[role]] <- as.list(names(columns)[-1])
  table <- if (is.data.frame(data) && nrow(data) == count) data else {
    others <- if (is.list(data)) as.list(data)[!names(data) %in% names(columns)]
    described(with_columns(NULL, c(columns, Filter(function(x) NROW(x) == count, others)), count), is_vectors = TRUE)
  }
  new <- columns[!names(columns) %in% names(table)]
  if (length(new)) table <- with_columns(table, new)
  call_of("read_sample", c(list(table, y = names(columns)[1]), options))
}

# The measurements and then the rankers, as a list. model.frame is slow, so y ~ rank is spared it.
variables_of <- function(formula, data) {
  named <- all.names(formula)[-1]
  if (is.data.frame(data) && length(named) == 2 && named[1] != named[2] && all(named %in% names(data))) {
    columns <- unclass(data)[named]
    if (is.name(formula[[2]]) && is.atomic(columns[[1]]) && is.atomic(columns[[2]])) return(columns)
  }
  frame <- tryCatch(
    stats::model.frame(formula, data, na.action = stats::na.pass),
    error = function(error) abort(conditionMessage(error))
  )
  model <- attr(frame, "terms")
  if (!length(attr(model, "order")) || any(attr(model, "order") > 1)) {
    abort("the right side of the formula must list rankers, joined by +")
  }
  as.list(frame)[c(1, which(rowSums(attr(model, "factors")) > 0))]
}

from_formula <- function(formula, data, options) {
  if (length(formula) != 3) abort("the formula must be like y ~ ranker1 + ranker2")
  if (is.matrix(data)) data <- as.data.frame(data)
  if (!is.null(attr(data, "whole"))) abort("this group is part of a larger sample, so give it without a formula; or, if it was ranked in its own sets, read it with separate = TRUE")
  variables <- data
  if (inherits(data, "pyjps_sample")) {
    # A sample calls its measurements y, but a formula may use the name that they were read under.
    own <- setdiff(attr(data, "measured"), names(data))
    if (length(own)) formula[[2]] <- do.call(substitute, list(formula[[2]], stats::setNames(list(quote(y)), own)))
    data <- if (identical(formula[[2]], quote(y))) as_stored(data, options) else overruled(data, options)
  }
  if ("." %in% all.vars(formula)) { # it does not stand for the design, nor for the columns that a sample only carries
    variables <- data[setdiff(names(data), setdiff(c(settings, limits, attr(data, "other_columns")), all.vars(formula)))]
  }
  if (is.null(options[["rank_by"]]) && has_unused_covariates(data, options)) options$rank_by <- list()
  is_computed <- !is.name(formula[[2]]) || !is.name(formula[[3]])
  if (is_computed) variables <- for_expression(variables, formula, environment(formula), options[["missing"]])
  frame <- variables_of(formula, variables)
  if (is_computed && !is.null(taken <- attr(data, "taken"))) { # a part's own values come from its own rows
    frame <- Map(replace, frame, list(taken), variables_of(formula, own_rows(variables, taken)))
  }
  ranks <- do.call(c, unname(Map(as_columns, frame[-1], names(frame)[-1])))
  call <- from_columns(as_columns(frame[[1]], names(frame)[1]), ranks, "ranks", options, data)
  if (!is_computed) return(call)
  with_table(
    call, computed = as.list(setdiff(names(frame), c(names(data), all.vars(formula)))),
    operands = as.list(computed_from(formula, data)), sources = as.list(computed_from(formula[[2]], data))
  )
}

# A call that reads a table, which gains some columns and is described further.
with_table <- function(call, columns = NULL, ...) {
  call$arguments[[1]] <- described(with_columns(call$arguments[[1]], columns), ...)
  call
}

# A sample that pyjps made may be analysed as another design, but its sets keep their size.
overruled <- function(sample, options) {
  for (name in intersect(setdiff(settings, "set_size"), names(options))) sample[[name]] <- NULL
  sample
}

# A sample's own table is read without any question, and keeps what was known of it.
as_stored <- function(sample, options = NULL) {
  stored <- attributes(sample)[c("notes", "warnings", "reading", "map")]
  described(overruled(sample, options), stored = c(Filter(length, stored), is_stored = TRUE))
}

# A field sheet, or a sample, lists its covariates in the column rank_by.
has_unused_covariates <- function(data, options) {
  covariates <- if (is.list(data)) as.character(.subset2(data, "rank_by")[1])
  if (!length(covariates) || is.na(covariates)) return(FALSE)
  has_frame <- !is.null(options[["frame"]]) || !is.null(attr(data, "frame"))
  message(sprintf(
    "With a formula, only the ranks are used, and not the readings of %s%s. To use those too, give the data without a formula.",
    covariates, if (has_frame) " in the sets or in the frame" else ""
  ))
  TRUE
}

# With a row for each unit of each set, the right side of a formula lists the covariates.
from_sets <- function(formula, data, options) {
  columns <- all.vars(formula)
  if (length(formula) != 3 || !all(all.names(formula) %in% c("~", "+", columns)) || !is.name(formula[[2]])) {
    abort("with sets, the formula must name columns, like y ~ ndvi + height")
  }
  do.call(py_call, c(list("read_sample", data, y = columns[1], rank_by = as.list(columns[-1])), options))
}

sample_call <- function(y, data, ranks, options) {
  if (inherits(y, c("pyjps_result", "pyjps_cdf", "pyjps_comparison"))) {
    abort("this is a result, but the function needs the sample: give it the data and formula that the result came from")
  }
  options <- options[!vapply(options, is.null, TRUE)]
  if (isFALSE(options$drop_incomplete)) options$drop_incomplete <- NULL
  if (is_complete(y)) {
    if (length(options) || !is.null(data) || !is.null(ranks)) abort("this sample is complete; name any other argument")
    return(if (is_groups(y)) lapply(y, as_source) else as_source(y))
  }
  if (inherits(y, "formula") && !is.null(options$sets)) return(from_sets(y, data, options))
  if (inherits(y, "formula")) return(from_formula(y, data, options))
  if (inherits(y, "pyjps_sample")) {
    if (is.null(options[["frame"]])) options$frame <- attr(y, "frame")
    y <- if (is.null(options[["y"]])) as_stored(y, options) else overruled(y, options)
  }
  if (!is.null(data) && !is.null(ranks)) abort("give the ranks once: as the second argument, or as ranks")
  if (is.null(ranks)) ranks <- data
  shares <- options$rank_probabilities
  is_table <- is.data.frame(y) || (is.matrix(y) && ncol(y) > 1)
  if (is_table || (is.character(y) && length(y) == 1 && (is.null(ranks) || is.character(ranks)))) {
    if (is.matrix(y)) y <- as.data.frame(y)
    return(call_of("read_sample", c(list(y), if (!is.null(ranks)) list(ranks = ranks), options)))
  }
  if (is.null(ranks) == is.null(shares)) abort("give either ranks or rank_probabilities, and not both")
  if (is.null(shares)) return(from_columns(as_columns(y, "y"), as_columns(ranks, "ranks"), "ranks", options))
  if (is.null(options$set_size)) options$set_size <- utils::tail(dim(shares), 1)
  from_columns(as_columns(y, "y"), as_columns(shares, "p"), "rank_probabilities", options)
}

# The call that makes one of the package's samples again; anything else is passed as it is.
as_source <- function(x) {
  if (inherits(x, "pyjps_sample") && !is.null(attr(x, "whole"))) {
    stored <- attributes(x)[c("whole", "members", "label", "by", "separately", "notes", "warnings", "reading")]
    return(py_call("domain", x$y, lapply(Filter(length, stored), as_source)))
  }
  if (inherits(x, "pyjps_sample")) {
    whole <- rejoined(x)
    return(with_table(py_call("read_sample", as_stored(whole), frame = attr(x, "frame")), subset = attr(whole, "taken"), label = attr(whole, "picked_by")))
  }
  if (!inherits(x, "pyjps_composite")) return(x)
  arguments <- unclass(x)[names(x)]
  arguments$parts <- lapply(x$parts, as_source)
  do.call(py_call, c(if (inherits(x, "pyjps_two_stage")) "TwoStage" else "Stratified", arguments))
}

# R's named vectors cross without their names.
by_name <- function(x) if (is.null(names(x))) x else as.list(x)

jps_stratified <- function(parts, sizes = NULL, ..., population_size = "sum") {
  run_with("Stratified", list(lapply(parts, as_source), by_name(sizes)), given(c("parts", "sizes")))
}

jps_two_stage <- function(
  parts, sizes = NULL, ..., ranks = NULL, set_size = NULL, design = "jps", sampling = "independent",
  clusters = NULL, population_size = NULL
) {
  first <- list(lapply(parts, as_source), by_name(sizes), ranks = by_name(ranks))
  run_with("TwoStage", first, given(c("parts", "sizes", "ranks")))
}

jps_read_two_stage <- function(file, by, ..., sizes = NULL) {
  run_with("read_two_stage", list(file, by, sizes = by_name(sizes)), given(c("file", "by", "sizes")))
}

jps_sample <- function(y, data = NULL, set_size = NULL, ..., subset = NULL) {
  read <- sample_and_rest(environment(), jps_sample, of_sample = NULL)
  if (!inherits(read$sample, "pyjps_call")) abort("this is a list of samples already")
  make(passing_to(read$sample, union("read_sample", read$functions)))
}

jps_read_sample <- function(file, set_size = NULL, ...) run_with("read_sample", list(file), given("file"))

jps_read_groups <- function(file, by, set_size = NULL, ...) run_with("read_groups", list(file, by), given(c("file", "by")))
