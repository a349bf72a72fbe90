# Expressions that are evaluated in the data.

# An argument of the function whose frame this is: what was typed, and in which environment.
# Base R cannot tell where an argument was typed once it has passed through `...`,
# so without rlang such an argument may use columns or other variables, but not both.
as_typed <- function(name, frame, slot = name) {
  if (has_rlang()) {
    quoted <- eval(as.call(list(rlang::enquo0, as.name(slot))), frame)
    return(list(name = name, code = rlang::quo_get_expr(quoted), scope = rlang::quo_get_env(quoted)))
  }
  code <- if (slot == name) eval(call("substitute", as.name(name)), frame) else eval(quote(substitute(list(...))), frame)[[name]]
  call <- as.list(do.call(sys.call, list(), envir = frame))
  is_passed_on <- !name %in% names(call) && any(vapply(call, identical, TRUE, quote(...)))
  list(name = name, code = code, scope = do.call(parent.frame, list(), envir = frame), passed_on = if (is_passed_on) function() eval(as.name(slot), frame))
}

has_rlang <- function() requireNamespace("rlang", quietly = TRUE)

# Its value, where the names of the table's columns may be used. `codes` stand for missing values.
in_table <- function(typed, table, codes = NULL) {
  if (!is.null(taken <- attr(table, "taken"))) { # it was typed for a part of a sample, so the other rows get NA
    value <- in_table(typed, own_rows(table), codes)
    is_by_row <- is.atomic(value) && length(value) == sum(taken) && (typed$name != "subset" || is.logical(value))
    return(if (is_by_row) value[ifelse(taken, cumsum(taken), NA)] else value)
  }
  if (identical(typed$scope, emptyenv())) return(typed$code) # a constant, or evaluated already
  for (own in setdiff(attr(table, "measured"), names(table))) table[[own]] <- table[["y"]]
  if (!is.null(typed$passed_on)) {
    is_column <- all.vars(typed$code) %in% names(table)
    if (!any(is_column)) return(typed$passed_on())
    if (!all(is_column)) abort(sprintf("%s came through ... and mixes columns with other variables, which needs the package rlang", typed$name))
  }
  table <- if (is.data.frame(table)) for_expression(table, typed$code, typed$scope, codes, !typed$name %in% limits)
  withCallingHandlers(eval(typed$code, table, typed$scope), error = function(error) refuse_argument(typed$name, typed$code, error))
}

refuse_argument <- function(name, code, error) {
  if (inherits(error, "pyjps_error")) return()
  typed <- paste0(name, if (nzchar(name)) " = ", substr(deparse1(code), 1, 60))
  abort(sprintf("%s cannot be evaluated: %s", typed, conditionMessage(error)))
}

as_table <- function(x, name) list2DF(stats::setNames(list(x), name))

# A variable, with NA for the codes. A limit is no measurement, so an operand that is text may hold none.
without_codes <- function(x, name, codes, is_operand) {
  if (is.data.frame(x)) return(replace(x, seq_along(x), Map(without_codes, x, names(x), list(codes), FALSE)))
  is_text <- is.character(x) || is.factor(x)
  if (!is.atomic(x) || length(x) < 2 || is.null(codes) && !(is_text && is_operand)) return(x)
  is_code <- ask(py_call("cells_with_codes", as_table(`dim<-`(x, NULL), name), codes, is_operand), 0)$value
  if (any(is_code)) message(sprintf("Read %d cell(s) of %s as missing.", sum(is_code), name))
  replace(x, is_code, NA)
}

# The data in which to evaluate an expression. A variable from outside joins them if it had codes.
for_expression <- function(data, code, scope, codes, takes_numbers = TRUE) {
  operands <- if (takes_numbers) computed_from(code, data)
  count <- nrow(data)
  for (name in unique(unlist(lapply(if (is.name(code)) list(code) else expressions_in(code), all.vars)))) {
    is_column <- is.list(data) && name %in% names(data)
    x <- if (is_column) data[[name]] else tryCatch(get0(name, if (is.environment(data)) data else scope), error = function(error) NULL)
    if (!is_column && !is.null(count) && NROW(x) != count) next
    if (identical(clean <- without_codes(x, name, codes, name %in% operands), x)) next
    if (is.environment(data)) data <- new.env(parent = data)
    data[[name]] <- clean
  }
  data
}

# An expression; or those among the terms of a formula. A name alone is none.
expressions_in <- function(code) {
  if (!is.call(code)) return(list())
  if (!identical(code[[1]], quote(`~`))) return(list(code))
  terms_of <- function(x) {
    if (function_of(x) %in% c("+", "-", "|", "(")) do.call(c, lapply(as.list(x)[-1], terms_of)) else list(x)
  }
  Filter(is.call, c(if (length(code) == 3) list(code[[2]]), terms_of(code[[length(code)]])))
}

function_of <- function(code) if (is.call(code) && is.name(code[[1]])) as.character(code[[1]]) else ""

# The table's columns that an expression takes as numbers. To look for NA or for some text is not to do so.
computed_from <- function(code, table) {
  used <- function(x) {
    if (!is.call(x)) return(all.vars(x))
    parts <- as.list(x)[-1]
    is_lookup <- function_of(x) %in% c("is.na", "complete.cases", "grepl", "startsWith") ||
      function_of(x) %in% c("==", "!=", "%in%") && any(vapply(parts, is.character, TRUE))
    unlist(lapply(if (is_lookup) Filter(is.call, parts) else parts, used))
  }
  found <- as.character(unlist(lapply(expressions_in(code), used)))
  if (is.null(table)) unique(found) else intersect(found, c(names(table), attr(table, "measured")))
}
