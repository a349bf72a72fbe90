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

# `places` orders the columns as the user's table did, since a qualifier belongs to the column beside it.
from_columns <- function(response, ranks, role, options, design = list(), others = list(), places = NULL) {
  if (length(response) != 1) abort("the measurements must be one column")
  columns <- c(response, ranks)
  names(columns) <- make.unique(names(columns))
  odd <- which(lengths(columns) != length(response[[1]]))
  if (length(odd)) {
    abort(sprintf(
      "%s has %d values but %s has %d; the lengths must be equal",
      names(columns)[1], length(response[[1]]), names(columns)[odd[1]], length(columns[[odd[1]]])
    ))
  }
  options[[role]] <- as.list(names(columns)[-1])
  table <- c(columns, design, others, options[names(options) %in% limits])
  for (name in names(table)[lengths(table) != length(response[[1]])]) abort(paste(name, "must have a value for each unit"))
  if (!is.null(places)) table <- table[sort.list(places(names(table)), method = "radix")]
  do.call(py_call, c(list("read_sample", list2DF(table), y = names(columns)[1]), options[!names(options) %in% limits]))
}

# The columns that may state the design. Python decides whether they do, as it does for a file.
design_columns <- function(data, used, options) {
  if (!is.list(data)) return(list())
  group <- as.character(data[["drawn_by"]][1])
  if (length(group) && length(unique(data[[group]])) > 1) {
    abort(list(
      message = sprintf("this sheet was drawn by group. Use jps_read_groups with by = %s.", deparse1(group)),
      remedies = list(list(when = "", use = "jps_read_groups", options = list(by = group)))
    ))
  }
  unused <- as.list(data)[!names(data) %in% used]
  if (!length(unused)) return(list())
  letters_of <- function(names) gsub("[ _.-]|[([].*", "", tolower(names))
  columns <- unused[letters_of(names(unused)) %in% letters_of(settings)]
  # A formula names all that it analyses, so a column "sampling" of "core" or "auger" is no error.
  words <- c("jps", "rss", "independent", "withoutreplacement", "superpopulation")
  states <- function(column, name) {
    setting <- settings[letters_of(settings) == letters_of(name)]
    values <- unique(column[!is.na(column)])
    # An argument or a column with the exact name outranks one that only resembles it, such as set.size.
    if (name != setting && setting %in% names(columns)) return(FALSE)
    if (name != setting && !is.null(options[[setting]])) {
      if (!identical(letters_of(values), letters_of(options[[setting]]))) {
        message(sprintf("The column %s is not used, since %s = %s was given.", name, setting, options[[setting]]))
      }
      return(FALSE)
    }
    switch(
      setting,
      design = , sampling = any(letters_of(values) %in% words),
      population_size = length(values) == 1 && grepl("^[0-9.e+]+$", values),
      TRUE
    )
  }
  columns[as.logical(Map(states, columns, names(columns)))]
}

# The columns that a formula leaves unused. Python keeps a column with this suffix, and gives it no role.
other_columns <- function(data, used, count) {
  if (!is.list(data) || all(names(data) %in% used)) return(list())
  has_rows <- function(column) {
    (is.atomic(column) || is.list(column)) && length(dim(column)) < 3 && NROW(column) == count && NCOL(column) > 0
  }
  columns <- flat_columns(Filter(has_rows, as.list(data)[!names(data) %in% c(used, "drawn_by", "drawn_from")]))
  columns <- columns[lengths(columns) == count]
  if (!length(columns)) return(list())
  stats::setNames(columns, ifelse(endsWith(names(columns), "__other"), names(columns), paste0(names(columns), "__other")))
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
  if (is.null(data)) options$as_is <- TRUE
  made <- inherits(data, "pyjps_sample")
  if (made) data <- with_own_name(overruled(data, options), formula)
  # The dot in y ~ . does not stand for the columns that a sample only carries.
  original <- as.character(names(data))
  is_carried <- original %in% c(if (made) attr(data, "other_columns"), limits) | endsWith(original, "__other")
  carried <- original[is_carried & !original %in% all.vars(formula)]
  if (!is.null(attr(data, "whole"))) abort("this group was ranked among others, so give it without a formula")
  if (is.null(options[["rank_by"]])) note_unused_covariates(data, options)
  is_computed <- !is.name(formula[[2]]) || !is.name(formula[[3]])
  if (is_computed) refuse_limits(formula, data, options[["missing"]])
  marks <- limit_columns(formula, data, made)
  if (made && !length(marks)) data <- with_limits_as_text(data)
  design <- design_columns(data, all.vars(formula), options)
  if (length(design)) data <- as.list(data)[setdiff(names(data), names(design))]
  codes <- options[["missing"]]
  variables <- if (length(carried)) data[setdiff(names(data), carried)] else data
  if (is_computed && !is.null(codes)) variables <- with_codes_blanked(variables, unlist(lapply(expressions_in(formula), all.vars)), environment(formula), codes)
  frame <- variables_of(formula, variables)
  is_plain <- names(frame) %in% c(original, all.vars(formula))
  if (resemble_codes(frame[!is_plain], codes)) {
    frame[is_plain] <- with_codes_blanked(frame[is_plain], names(frame)[is_plain], NULL, codes)
    data <- blanked(data, codes)
    options <- without_codes(options)
  }
  ranks <- do.call(c, unname(Map(as_columns, frame[-1], names(frame)[-1])))
  others <- other_columns(data, c(names(frame), limits), NROW(frame[[1]]))
  design <- design[lengths(design) == NROW(frame[[1]])]
  places <- function(names) c(match(all.vars(formula)[1], original), match(sub("__other$", "", names[-1]), original))
  call <- from_columns(as_columns(frame[[1]], names(frame)[1]), ranks, "ranks", options, c(design, marks), others, if (length(others)) places)
  if (is_computed && is.list(data)) without_limits(call, computed_from(formula, data)) else call
}

# A sample that pyjps made may be analysed as another design, but its sets keep their size.
overruled <- function(sample, options) {
  for (name in intersect(setdiff(settings, "set_size"), names(options))) sample[[name]] <- NULL
  sample
}

# A sample calls its measurements y, but a formula may use the name that they were read under.
with_own_name <- function(sample, formula) {
  own <- setdiff(intersect(attr(sample, "measured"), all.vars(formula)), names(sample))
  if (!length(own)) return(sample)
  if ("y" %in% all.vars(formula)) sample[[own]] <- sample[["y"]] else names(sample)[names(sample) == "y"] <- own
  sample
}

# A field sheet, or a sample, lists its covariates in the column rank_by.
note_unused_covariates <- function(data, options) {
  covariates <- if (is.list(data)) as.character(.subset2(data, "rank_by")[1])
  if (!length(covariates) || is.na(covariates)) return()
  has_frame <- !is.null(options[["frame"]]) || !is.null(attr(data, "frame"))
  message(sprintf(
    "With a formula, only the ranks are used, and not the readings of %s%s. To use those too, give the data without a formula.",
    covariates, if (has_frame) " in the sets or in the frame" else ""
  ))
}

# Those that say which of the measurements are limits. In a sample that pyjps made, they describe y.
limit_columns <- function(formula, data, made) {
  marks <- as.list(data)[names(data) %in% limits]
  if (made && !any(c("y", attr(data, "measured")) %in% all.vars(formula[[2]]))) return(list())
  if (!is.name(formula[[2]]) && any(unlist(marks) > 0, na.rm = TRUE)) run("refuse_expression", all.vars(formula[[2]])[1])
  marks
}

# When another of a sample's columns is analysed, its y keeps any limits in the form "<0.5".
with_limits_as_text <- function(sample) {
  signs <- c(below_limit = "<", above_limit = ">")
  for (name in intersect(limits, names(sample))) {
    rows <- which(sample[[name]] > 0)
    if (length(rows) && !is.null(sample[["y"]])) sample[["y"]][rows] <- paste0(signs[[name]], sample[["y"]][rows])
  }
  sample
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
  if (inherits(y, "pyjps_sample")) y <- overruled(y, options)
  keeps_frame <- inherits(y, "pyjps_sample") && is.null(options[["frame"]])
  if (keeps_frame) options$frame <- attr(y, "frame")
  if (!is.null(data) && !is.null(ranks)) abort("give the ranks once: as the second argument, or as ranks")
  if (is.null(ranks)) ranks <- data
  shares <- options$rank_probabilities
  is_table <- is.data.frame(y) || (is.matrix(y) && ncol(y) > 1)
  if (is_table || (is.character(y) && length(y) == 1 && (is.null(ranks) || is.character(ranks)))) {
    if (is.matrix(y)) y <- as.data.frame(y)
    call <- do.call(py_call, c(list("read_sample", y, ranks = ranks), options))
    return(if (keeps_frame) with_frame_warnings(call, y) else call)
  }
  if (is.null(ranks) == is.null(shares)) abort("give either ranks or rank_probabilities, and not both")
  options$as_is <- TRUE # vectors are data, and hold no row of totals
  if (is.null(shares)) return(from_columns(as_columns(y, "y"), as_columns(ranks, "ranks"), "ranks", options))
  if (is.null(options$set_size)) options$set_size <- utils::tail(dim(shares), 1)
  from_columns(as_columns(y, "y"), as_columns(shares, "p"), "rank_probabilities", options)
}

# A sample keeps its frame's covariates but not the units' names, so they cannot be compared again.
# It also keeps the picture of a frame that is a map.
with_frame_warnings <- function(call, sample) {
  has_more <- length(attr(sample, "warnings")) && !is.null(attr(sample, "frame")) || !is.null(attr(sample, "map"))
  if (has_more) with_its_notes(call, sample) else call
}

# What was read from a data frame of class pyjps_sample; anything else is passed as it is.
as_source <- function(x) {
  if (inherits(x, "pyjps_sample") && !is.null(attr(x, "whole"))) {
    return(py_call("domain", as_source(attr(x, "whole")), attr(x, "members"), attr(x, "label"), x$y))
  }
  if (inherits(x, "pyjps_sample")) return(with_frame_warnings(py_call("read_sample", x, frame = attr(x, "frame")), x))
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
  call <- sample_and_rest(environment(), jps_sample, of_sample = NULL)$sample
  if (!inherits(call, "pyjps_call")) abort("this is a list of samples already")
  make(passing_to(call, "read_sample"))
}

jps_read_sample <- function(file, set_size = NULL, ...) run_with("read_sample", list(file), given("file"))

jps_read_groups <- function(file, by, set_size = NULL, ...) run_with("read_groups", list(file, by), given(c("file", "by")))
