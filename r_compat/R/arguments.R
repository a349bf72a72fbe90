# From a function's arguments to its sample: pipes, subsets and groups.

# The rows that `subset` picks in the function whose frame this is; NULL if it was not given.
subset_in <- function(frame, table, count, codes) {
  if (eval(quote(missing(subset)), frame)) return(NULL)
  typed <- as_typed("subset", frame)
  condition <- typed$code
  chosen <- in_table(typed, table, codes)
  if (is.null(chosen)) return(NULL)
  if (is.na(count)) abort("subset applies to a data frame or to vectors, not to a file or a list")
  is_valid <- if (is.logical(chosen)) length(chosen) == count else {
    is.numeric(chosen) && !anyNA(chosen) && all(abs(chosen) <= count) && !anyDuplicated(chosen)
  }
  if (!is_valid) abort(sprintf("subset must be TRUE or FALSE for each of the %d rows, or the numbers of some", count))
  rows <- seq_len(count)[if (is.logical(chosen)) which(chosen) else chosen]
  if (!length(rows)) abort(sprintf("subset = %s keeps none of the %d rows", substr(deparse1(condition), 1, 60), count))
  list(
    rows = rows, count = count, condition = condition, columns = intersect(all.vars(condition), names(table)),
    used = if (!is.null(table)) computed_from(condition, table)
  )
}

rows_of <- function(x, picked) {
  if (is.list(x) && !is.data.frame(x)) return(lapply(x, rows_of, picked))
  if (!is.atomic(x) && !is.data.frame(x) || NROW(x) != picked$count) return(x)
  if (length(dim(x)) == 3) return(x[picked$rows, , , drop = FALSE])
  if (length(dim(x)) == 2) x[picked$rows, , drop = FALSE] else x[picked$rows]
}

mentions <- function(whole, part) {
  identical(whole, part) || (is.call(whole) && any(vapply(as.list(whole)[-1], function(x) !missing(x) && mentions(x, part), TRUE)))
}

# Ranks are uniform in the whole sample, and in a group that was ranked by itself; not in any other
# part. `analysed` are the expressions of the measurements and ranks.
subsetted <- function(call, picked, analysed, options, rest = NULL) {
  py_call(
    "subsetted", without_limits(call, picked$used, rest), kept = length(picked$rows), rows = picked$count,
    names = as.list(all.vars(picked$condition)),
    is_biased = any(vapply(Filter(is.language, analysed), mentions, TRUE, whole = picked$condition)),
    columns = as.list(setdiff(picked$columns, c(settings, "drawn_by", options$sets))),
    rest = optional(rest)
  )
}

# In jps_mean(d, y = weight), a name that is no variable but is a column of d stands for that column.
quote_columns <- function(frame) {
  for (role in c("y", "ranks")) {
    typed <- eval(call("substitute", as.name(role)), frame)
    if (!is.name(typed) || !nzchar(typed)) next
    table <- if (role == "ranks" && is.data.frame(frame$y)) frame$y else frame$data
    if (is.data.frame(table) && as.character(typed) %in% names(table)) {
      is_vector <- tryCatch(!is.function(frame[[role]]), error = function(error) FALSE)
      if (!is_vector) assign(role, as.character(typed), frame)
    }
  }
}

names_a_column <- function(y, source) {
  if (!is.character(y) || is.null(source)) return(FALSE)
  if (is.data.frame(source)) return(length(y) != nrow(source) || all(y %in% names(source)))
  is.character(source) && length(source) == 1 && file.exists(source) && !any(file.exists(y))
}

# The calling function's sample, as a call; and its other arguments.
sample_and_rest <- function(frame, definition, but = character(), of_sample = reading) {
  options <- given(c("y", "data", "ranks", "subset", selectors, limits, but), frame, definition)
  if (!all(nzchar(names(options)))) abort("arguments after set_size must be named")
  quote_columns(frame)
  input <- mget(c("y", "data", "ranks"), frame)
  if (inherits(input$data, "formula") && !inherits(input$y, "formula")) input[1:2] <- input[2:1] # from a pipe
  if (names_a_column(input$y, input$data)) { # as in jps_mean(d, y = "weight"), where d is matched to data
    options$y <- input$y
    input[1:2] <- list(input$data, NULL)
  }
  y <- input$y
  takes_null <- "value" %in% names(formals(definition)) && inherits(y, c("pyjps_sample", "pyjps_composite"))
  if (takes_null && is.numeric(input$data) && length(input$data) == 1) {
    options <- c(options, value = input$data)
    input["data"] <- list(NULL)
  }
  table <- if (is.data.frame(y)) y else if (inherits(y, "formula") && is.data.frame(input$data)) input$data
  check_rows(table)
  is_vector <- is.atomic(y) && !(is.character(y) && length(y) == 1)
  picked <- subset_in(frame, table, if (is_vector) NROW(y) else c(nrow(table), NA)[1], options[["missing"]])
  mine <- if (is.null(of_sample)) rep(TRUE, length(options)) else names(options) %in% c("y", of_sample)
  chosen <- columns_chosen(frame, definition, input, table, options[mine])
  input <- chosen$input
  options <- c(chosen$options, options[!mine], chosen$arguments)
  mine <- c(rep(c(TRUE, FALSE), c(length(chosen$options), sum(!mine))), names(chosen$arguments) %in% limits)
  on_rows <- function(picked) {
    if (is.null(picked)) return(c(input, list(options = options)))
    by_row <- names(options) %in% c("rank_probabilities", selectors, limits)
    options[by_row] <- lapply(options[by_row], rows_of, picked)
    c(lapply(input, rows_of, picked), list(options = options))
  }
  kept <- on_rows(picked)
  if (!is.null(group_of(y))) {
    if (!"file" %in% but) abort("this function takes one sample; for groups, use jps_difference or jps_report, and for subgroups jps_domains")
    return(list(sample = without_limits(by_group(y, kept$data, kept$options[mine], picked), chosen$used), rest = kept$options[!mine], is_complete = FALSE))
  }
  call_on <- function(part) sample_call(part$y, part$data, part$ranks, part$options[mine])
  sample <- without_limits(call_on(kept), chosen$used)
  if (!is.null(picked)) {
    analysed <- if (is_vector) as.list(eval(quote(substitute(list(y, data, ranks))), frame))[-1] else lapply(all.vars(if (is.language(y)) y), as.name)
    others <- on_rows(list(rows = setdiff(seq_len(picked$count), picked$rows), count = picked$count))
    rest <- tryCatch(suppressMessages(call_on(others)), error = function(error) NULL)
    sample <- subsetted(sample, picked, analysed, options, rest)
  }
  list(sample = sample, rest = kept$options[!mine], is_complete = is_complete(y))
}

on_sample <- function(name, but = character()) {
  arguments <- sample_and_rest(parent.frame(), sys.function(sys.parent()), but)
  rest <- arguments$rest
  # A vector crosses without its levels, which a factor needs if it is to be a measurement.
  for (role in names(rest)[names(rest) %in% c("of", "numerator", "denominator", "auxiliary")]) {
    x <- rest[[role]]
    if (is.factor(x) && length(x) > 1) rest[[role]] <- py_call("factor_values", list2DF(stats::setNames(list(x), c(attr(x, "label"), role)[1])), role)
  }
  passing_to(call_of(name, c(list(arguments$sample), rest)), c(name, if (!arguments$is_complete) "read_sample"))
}

# Calls a method of the result of `call`.
run_method <- function(method, call, ...) make(passing_to(py_call(paste0(".", method), call, ...), call$functions))

group_of <- function(formula) {
  right <- if (inherits(formula, "formula")) formula[[length(formula)]]
  if (is.call(right) && identical(right[[1]], quote(`|`))) list(right[[3]])
}

# The call that reads every group, for a formula y ~ rank | group. `picked` is the subset that `data` is.
by_group <- function(formula, data, options, picked) {
  if (!is.data.frame(data) || is.null(group_of(formula))) {
    abort("the formula must be like y ~ rank | group, and its data a data frame")
  }
  name <- deparse1(group_of(formula)[[1]])
  group <- in_table(list(name = "", code = group_of(formula)[[1]], scope = environment(formula)), data, options[["missing"]])
  if (length(group) != nrow(data) || (anyNA(group) && !isTRUE(options$drop_incomplete))) {
    abort(paste(name, "must name the group of every row"))
  }
  if (anyNA(group)) message(sprintf("Dropped %d row(s) with no %s.", sum(is.na(group)), name))
  formula[[length(formula)]] <- formula[[length(formula)]][[2]]
  columns <- all.vars(formula)
  # A list of sets, or a field sheet, can show whether the groups were ranked together.
  shows_sets <- !is.null(options$sets) || all(c("unit_1", "measure", "set", "set_size") %in% names(data))
  if (shows_sets && is.null(picked) && all(all.names(formula) %in% c("~", "+", names(data))) && is.name(formula[[2]])) {
    data[[name]] <- as.character(group)
    options[[if (is.null(options$sets)) "ranks" else "rank_by"]] <- as.list(columns[-1])
    read <- do.call(py_call, c(list("read_groups", data[!is.na(group), ], name, y = columns[1]), options))
    return(py_call("ordered", read, as.list(levels(factor(group)))))
  }
  drawn_by <- if (!is.null(data[["drawn_by"]])) as.character(data[["drawn_by"]][1])
  data$drawn_by <- NULL
  groups <- lapply(split(data, factor(group)), function(rows) {
    call <- sample_call(formula, rows, NULL, options)
    if (is.null(picked)) call else subsetted(call, picked, lapply(columns, as.name), options)
  })
  py_call("grouped", groups, by = name, drawn_by = drawn_by)
}

# A sample crosses as a table, and is read again. A report must also say what the first reading left out.
with_its_notes <- function(call, sample) {
  if (is_groups(sample)) return(Map(with_its_notes, call, sample))
  if (!inherits(sample, "pyjps_sample")) return(call)
  py_call(
    "noted", call, notes = as.list(attr(sample, "notes")), warnings = as.list(attr(sample, "warnings")), map = attr(sample, "map")
  )
}

# Such a sample is not read from one table, so it takes none of the reader's options.
is_complete <- function(x) inherits(x, "pyjps_composite") || is_groups(x) || !is.null(attr(x, "whole"))

is_groups <- function(x) {
  identical(class(x), "list") && length(x) && all(vapply(x, inherits, TRUE, c("pyjps_sample", "pyjps_composite")))
}
