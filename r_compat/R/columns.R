# Arguments that name a column, or are expressions in the data: of, domain and the like.

selectors <- c("of", "domain", "by", "numerator", "denominator", "auxiliary")

unit_table <- function(call) ask(passing_to(py_call("unit_table", call), "read_sample"), 0)$value

# Their values; and the input, whose table gains a column for each expression, so that it loses the same rows.
# `used` are the columns that the expressions compute with.
columns_chosen <- function(frame, definition, input, table, options) {
  dots <- as.list(eval(quote(substitute(list(...))), frame))[-1]
  formal <- not_missing(selectors[selectors %in% names(formals(definition))], frame)
  arguments <- list()
  if (!length(formal) && !length(dots)) return(list(input = input, options = options, arguments = arguments))
  computed <- list()
  used <- character()
  is_ours <- is.data.frame(table) && is.null(attr(table, "whole"))
  where <- if (is.data.frame(input$y)) "y" else "data"
  for (name in c(formal, intersect(names(dots), c(selectors, limits)))) {
    argument <- as_typed(name, frame, if (name %in% formal) name else paste0("..", match(name, names(dots))))
    typed <- argument$code
    is_stored <- inherits(input$y, "pyjps_composite") || (is.character(input$y) && length(input$y) == 1)
    if (is_stored && length(all.vars(typed)) && (is.null(table) || is.call(typed))) {
      table <- unit_table(without_limits(sample_call(input$y, input$data, input$ranks, options), computed_from(typed, NULL)))
    }
    known <- c(names(table), attr(table, "measured"))
    is_column <- is.name(typed) && as.character(typed) %in% known && !name %in% limits
    value <- if (is_column) as.character(typed) else in_table(argument, table, options[["missing"]])
    if (is.null(value)) next
    # A column that is given by value, as in d[["lead"]], is named instead, so that it keeps its qualifier.
    if (is_ours && is.numeric(value) && name %in% selectors && length(same <- which(vapply(table, identical, TRUE, value))) == 1) {
      arguments[[name]] <- sub("__other$", "", names(same))
      next
    }
    if (!is_stored && !is.null(table) && name %in% selectors) used <- c(used, computed_from(typed, table))
    label <- if (!name %in% limits && is.language(typed)) substr(deparse1(typed), 1, 60) else name
    if (is.factor(value)) attr(value, "label") <- label
    if (is_ours && is.atomic(value) && length(value) == nrow(table) && length(value) > 1) {
      computed[[if (name %in% limits) name else paste0(label, "__other")]] <- value
      value <- if (!name %in% limits) structure(label, is_condition = is.logical(value))
    }
    arguments[[name]] <- value
  }
  if (resemble_codes(Filter(Negate(is.logical), computed), options[["missing"]])) {
    scope <- environment(input$y)
    input[[where]] <- with_codes_blanked(input[[where]], union(names(table), if (!is.null(scope)) all.vars(input$y)), scope, options[["missing"]])
    options <- without_codes(options)
  }
  for (name in names(computed)) input[[where]][[name]] <- computed[[name]]
  list(input = input, options = options, arguments = arguments, used = used)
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
