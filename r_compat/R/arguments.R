# From a function's arguments to its sample: pipes, subsets and groups.

# Which rows `subset` picks in the function whose frame this is; NULL if it was not given.
subset_in <- function(frame, table, count, codes) {
  if (eval(quote(missing(subset)), frame)) return(NULL)
  typed <- as_typed("subset", frame)
  chosen <- in_table(typed, table, codes)
  if (is.null(chosen)) return(NULL)
  if (is.null(count)) abort("subset applies to a data frame or to vectors, not to a file, a list or a group")
  if (!is.null(taken <- attr(table, "taken")) && is.numeric(chosen)) chosen <- which(taken)[chosen]
  is_valid <- if (is.logical(chosen)) length(chosen) == count else {
    is.numeric(chosen) && !anyNA(chosen) && all(abs(chosen) <= count) && !anyDuplicated(chosen)
  }
  if (!is_valid) abort(sprintf("subset must be TRUE or FALSE for each of the %d rows, or the numbers of some", count))
  is_kept <- seq_len(count) %in% seq_len(count)[chosen]
  label <- if (is.call(typed$code)) label_of(typed$code) else "the subset"
  if (!any(is_kept)) abort(sprintf("subset = %s keeps none of the %d rows", label_of(typed$code), count))
  list(is_kept = is_kept, label = label, operands = if (!is.null(table)) computed_from(typed$code, table))
}

label_of <- function(code) substr(deparse1(code), 1, 60)

# The data frame that a call reads, if it reads one.
table_of <- function(call) if (inherits(call, "pyjps_call") && is.data.frame(call$arguments[[1]])) call$arguments[[1]]

# The call that reads only the subset, or each group of a formula y ~ rank | group, if there are such.
# Python decides whether they are samples of their own.
with_groups <- function(call, frame, table, formula = NULL) {
  codes <- if (inherits(call, "pyjps_call")) call$arguments[["missing"]]
  picked <- subset_in(frame, table, nrow(table_of(call)), codes)
  is_kept <- picked$is_kept
  if (!is.null(taken <- attr(table, "taken"))) is_kept <- if (is.null(is_kept)) taken else is_kept & taken
  if (!is.null(code <- group_of(formula))) {
    if (!is.data.frame(table)) abort("with a formula like y ~ rank | group, the data must be a data frame")
    name <- deparse1(code)
    group <- in_table(list(name = "", code = code, scope = environment(formula)), table, codes)
    if (length(group) != nrow(table)) abort(paste(name, "must name the group of every row"))
    if (anyNA(group) && isTRUE(call$arguments$drop_incomplete)) is_kept <- !is.na(group) & if (is.null(is_kept)) TRUE else is_kept
    call$arguments <- append(call$arguments, name, 1)
    call$name <- "read_groups"
    call <- with_table(call, as_table(as.character(group), name), levels = as.list(levels(factor(group))))
  } else if (is.null(is_kept)) {
    if (inherits(call, "pyjps_call") && call$name == "read_sample" && any(c("separate", "sizes") %in% names(call$arguments))) {
      abort("separate and sizes go with a subset, or with a formula like y ~ rank | group")
    }
    return(call)
  }
  label <- paste(c(attr(table, "picked_by"), picked$label), collapse = " and ")
  passing_to(with_table(call, subset = is_kept, label = label, operands = as.list(picked$operands)), "groups")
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
  input <- lapply(input, rejoined)
  y <- input$y
  takes_null <- "value" %in% names(formals(definition)) && inherits(y, c("pyjps_sample", "pyjps_composite"))
  if (takes_null && is.numeric(input$data) && length(input$data) == 1) {
    options <- c(options, value = input$data)
    input["data"] <- list(NULL)
  }
  table <- if (is.data.frame(y)) y else if (inherits(y, "formula") && is.data.frame(input$data)) input$data
  if (!is.null(group_of(y)) && !"file" %in% but) abort("this function takes one sample; for groups, use jps_difference or jps_report, and for subgroups jps_domains")
  mine <- is.null(of_sample) | names(options) %in% c("y", of_sample)
  chosen <- columns_chosen(frame, definition, sample_call(without_group(y), input$data, input$ranks, options[mine]), table)
  sample <- with_groups(chosen$sample, frame, table, y)
  functions <- c(if (!is_complete(y)) "read_sample", if (inherits(sample, "pyjps_call")) sample$functions)
  list(sample = sample, rest = c(options[!mine], chosen$arguments), functions = functions)
}

on_sample <- function(name, but = character()) {
  read <- sample_and_rest(parent.frame(), sys.function(sys.parent()), but)
  passing_to(call_of(name, c(list(read$sample), read$rest)), c(name, read$functions))
}

# Calls a method of the result of `call`.
run_method <- function(method, call, ...) make(passing_to(py_call(paste0(".", method), call, ...), call$functions))

group_of <- function(formula) {
  right <- if (inherits(formula, "formula")) formula[[length(formula)]]
  if (is.call(right) && identical(right[[1]], quote(`|`))) right[[3]]
}

without_group <- function(formula) {
  if (!is.null(group_of(formula))) formula[[length(formula)]] <- formula[[length(formula)]][[2]]
  formula
}

# Such a sample is not read from one table, so it takes none of the reader's options.
is_complete <- function(x) inherits(x, "pyjps_composite") || is_groups(x) || !is.null(attr(x, "whole"))

is_groups <- function(x) {
  identical(class(x), "list") && length(x) && all(vapply(x, inherits, TRUE, c("pyjps_sample", "pyjps_composite")))
}
