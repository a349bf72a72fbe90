# Methods for the results. None of them calls Python, so they work on results that were saved.

print.pyjps_result <- function(x, ...) {
  cat(attr(x, "text"), "\n", sep = "")
  invisible(x)
}
print.pyjps_info <- print.pyjps_result
print.pyjps_composite <- print.pyjps_result
print.pyjps_cdf <- print.pyjps_result

print.pyjps_comparison <- function(x, digits = 4, ...) {
  table <- as.data.frame(x)
  print(table[setdiff(names(table), "notes")], digits = digits, row.names = FALSE, ...)
  for (note in setdiff(unique(table$notes), "")) {
    owners <- paste(table$method[table$notes == note], collapse = ", ")
    for (text in attr(x, "warnings")) note <- trimws(sub(text, "", note, fixed = TRUE))
    if (nzchar(note)) cat(strwrap(sprintf("Note: [%s] %s", owners, note), exdent = 2), sep = "\n")
  }
  for (text in attr(x, "warnings")) cat(strwrap(paste("Warning:", text), exdent = 2), sep = "\n")
  invisible(x)
}

`$.pyjps_cdf` <- function(x, name) {
  table <- attr(x, "table")
  if (name %in% names(table)) table[[name]] else attr(x, name, exact = TRUE)
}

as.data.frame.pyjps_estimate <- function(x, ...) {
  fields <- unclass(x)
  for (name in intersect(c("notes", "warnings"), names(fields))) fields[[name]] <- paste(fields[[name]], collapse = " ")
  list2DF(fields[names(fields)])
}
as.data.frame.pyjps_test <- as.data.frame.pyjps_estimate
as.data.frame.pyjps_cdf <- function(x, ...) attr(x, "table")
as.data.frame.pyjps_diagnosis <- function(x, ...) x$tests
as.data.frame.pyjps_result <- function(x, ...) x$table

row_labels <- function(x) {
  if (inherits(x, "pyjps_cdf")) return(as.character(x$value))
  if (inherits(x, "pyjps_estimate")) x$quantity else x$method
}

level_of <- function(x) if (is.data.frame(x)) attr(x, "confidence_level") else x$confidence_level

# A one-sided test stored in format 1 has a two-sided interval.
sides_of <- function(x) {
  if (inherits(x, "pyjps_test") && all(is.finite(c(x$low, x$high)))) return("two-sided")
  c(if (is.data.frame(x)) attr(x, "alternative") else x$alternative, "two-sided")[1]
}

coef.pyjps_estimate <- function(object, ...) stats::setNames(object$estimate, row_labels(object))
coef.pyjps_test <- coef.pyjps_estimate
coef.pyjps_cdf <- coef.pyjps_estimate
coef.pyjps_comparison <- coef.pyjps_estimate

confint.pyjps_estimate <- function(object, parm, level = NULL, ...) {
  stored <- level_of(object)
  if (isTRUE(list(...)$simultaneous)) abort("this result holds pointwise limits; jps_cdf_band gives a simultaneous band")
  if (is.null(object$low) || anyNA(object$low)) abort("this result has no interval")
  if (!is.null(level) && !isTRUE(all.equal(level, stored))) {
    abort(sprintf("this result holds a %g%% interval; compute it again with confidence_level = %g", 100 * stored, level))
  }
  shares <- switch(sides_of(object), less = c(0, stored), greater = c(1 - stored, 1), (1 + c(-1, 1) * stored) / 2)
  ends <- if (is.null(stored)) c("low", "high") else paste(signif(100 * shares, 4), "%")
  limits <- matrix(c(object$low, object$high), ncol = 2, dimnames = list(row_labels(object), ends))
  if (missing(parm)) limits else limits[parm, , drop = FALSE]
}
confint.pyjps_test <- confint.pyjps_estimate
confint.pyjps_cdf <- confint.pyjps_estimate
confint.pyjps_comparison <- confint.pyjps_estimate
