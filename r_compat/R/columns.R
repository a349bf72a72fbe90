# Arguments that name a column, or are expressions in the data: of, domain and the like.

selectors <- c("of", "domain", "by", "numerator", "denominator", "auxiliary")

measures <- c("of", "numerator", "denominator", "auxiliary")

# A row for each unit of a sample. Python refuses any of the `operands` that holds limits.
unit_table <- function(call, operands = NULL) ask(passing_to(py_call("unit_table", call, as.list(operands)), "read_sample"), 0)$value

# A factor of two levels becomes 0 and 1. Any other `value`, whose cells are `column`, is kept.
as_measurements <- function(value, column, label, argument) {
  if (!is.factor(column) && !is.character(column) || length(column) < 2) return(value)
  numbers <- run("factor_values", as_table(column, label), argument)
  if (is.numeric(numbers)) numbers else value
}

# Their values; and the call of the sample, whose table gains a column for each expression, so that it loses the same rows.
columns_chosen <- function(frame, definition, sample, table) {
  dots <- names(eval(quote(substitute(list(...))), frame))[-1]
  formal <- not_missing(selectors[selectors %in% names(formals(definition))], frame)
  arguments <- list()
  for (name in c(formal, dots[dots %in% c(selectors, limits)])) {
    typed <- as_typed(name, frame, if (name %in% formal) name else paste0("..", match(name, dots)))
    code <- typed$code
    read <- table_of(sample)
    # The columns of a file, or of a sample that is complete, are with Python.
    is_remote <- is.null(read) && inherits(sample, "pyjps_call") && (length(all.vars(code)) || is.character(code) && name %in% measures)
    known <- if (is_remote) unit_table(sample, computed_from(code, NULL)) else table
    if (is_remote && is.data.frame(table)) known <- table
    is_column <- is.name(code) && as.character(code) %in% c(names(known), attr(known, "measured")) && !name %in% limits
    value <- if (is_column) as.character(code) else in_table(typed, known, sample$arguments[["missing"]])
    if (is.null(value)) next
    label <- if (name %in% limits || !is.language(code)) name else label_of(code)
    # A column that is given by value, as in d[["lead"]], is named instead, so that it keeps its qualifier.
    if (is.numeric(value) && name %in% selectors && length(same <- which(vapply(read, identical, TRUE, value))) == 1) {
      value <- sub("__other$", "", names(same))
    }
    is_name <- is.character(value) && length(value) == 1
    operands <- if (!is_name && !is.null(known) && name %in% selectors) as.list(computed_from(code, known))
    if (is_name) label <- value
    if (name %in% measures) value <- as_measurements(value, if (is_name) known[[value]] else value, label, name)
    if (!is.null(read) && is.atomic(value) && length(value) == nrow(read) && (length(value) > 1 || name %in% limits)) {
      sample <- with_table(
        sample, as_table(value, label), computed = list(label), operands = operands, roleless = if (!name %in% limits) list(label),
        sources = if (name %in% measures && !is.null(sample$arguments[["ranks"]]) && !is.null(sample$arguments[["y"]])) operands
      )
      value <- if (!name %in% limits) structure(label, is_condition = is.logical(value))
    } else if (name %in% limits) {
      abort(paste(name, "must have a value for each row of a data frame, or for each element of a vector"))
    }
    arguments[[name]] <- value
  }
  list(sample = sample, arguments = arguments)
}

# After a sample that pyjps made, arguments without names are `roles`, as they are in Python.
# This calls the calling function again with them named, if there are any.
with_roles_named <- function(roles) {
  frame <- parent.frame()
  if (!inherits(frame$y, c("pyjps_sample", "pyjps_composite"))) return(NULL)
  call <- match.call(function(y, ...) NULL, sys.call(sys.parent()), envir = parent.frame(2))
  unnamed <- which(!nzchar(names(call)))[-1]
  roles <- utils::head(setdiff(roles, names(call)), length(unnamed))
  if (!length(roles) || "~" %in% all.names(call[[unnamed[1]]])) return(NULL)
  names(call)[unnamed[seq_along(roles)]] <- roles
  call[[1]] <- sys.function(sys.parent())
  call$y <- frame$y
  eval(call, parent.frame(2))
}
