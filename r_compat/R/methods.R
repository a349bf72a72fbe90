# Methods for the results. They work on saved ones, and call Python only for another confidence level.

print_text <- function(x, ...) {
  cat(attr(x, "text"), "\n", sep = "")
  invisible(x)
}
print.pyjps_info <- print_text
print.pyjps_composite <- print_text
print.pyjps_moments <- print_text

# Each warning was signalled when the result was made, so printing only recalls that there are some.
recall_warnings <- function(count, where) {
  if (count) cat(sprintf("This result came with %d warning%s; see %s.\n", count, if (count > 1) "s" else "", where))
}

print.pyjps_result <- function(x, ...) {
  print_text(x)
  recall_warnings(length(x$warnings), "its $warnings")
  invisible(x)
}
print.pyjps_cdf <- print.pyjps_result

print.pyjps_comparison <- function(x, digits = 4, ...) {
  table <- as.data.frame(x)
  print(table[setdiff(names(table), "notes")], digits = digits, row.names = FALSE, ...)
  # The notes of a row, without the warnings among them.
  printed <- unlist(attr(x, "printed_notes"))
  if (!is.null(table$notes) && length(printed)) table$notes <- c(printed, table$notes)[match(table$notes, c(names(printed), table$notes))]
  for (note in setdiff(unique(table$notes), "")) {
    owners <- paste(unique(table[[c(intersect("domain", names(table)), "method")[1]]][table$notes == note]), collapse = ", ")
    cat(strwrap(sprintf("Note: [%s] %s", owners, note), exdent = 2), sep = "\n")
  }
  recall_warnings(length(attr(x, "warnings")), "its summary()")
  invisible(x)
}

`$.pyjps_cdf` <- function(x, name) {
  table <- attr(x, "table")
  if (name %in% names(table)) table[[name]] else attr(x, name, exact = TRUE)
}

as.data.frame.pyjps_estimate <- function(x, ...) {
  fields <- unclass(x)[setdiff(names(x), htest_fields)]
  for (name in intersect(c("notes", "warnings"), names(fields))) fields[[name]] <- paste(fields[[name]], collapse = " ")
  list2DF(lapply(fields, rep_len, length(fields$estimate)))
}
as.data.frame.pyjps_test <- as.data.frame.pyjps_estimate
as.data.frame.pyjps_cdf <- function(x, ...) attr(x, "table")
as.data.frame.pyjps_diagnosis <- function(x, ...) x$tests
as.data.frame.pyjps_trial <- function(x, ...) x$means
as.data.frame.pyjps_weights <- function(x, ...) {
  replicates <- stats::setNames(as.data.frame(x$replicates), paste0("replicate_", seq_along(x$scales)))
  cbind(weight = x$weights, replicates)
}
as.data.frame.pyjps_result <- function(x, ...) x$table

row_labels <- function(x) {
  if (inherits(x, "pyjps_cdf")) return(as.character(x$value))
  if (is.data.frame(x) && !is.null(x[["domain"]])) return(as.character(x$domain))
  if (inherits(x, "pyjps_estimate")) x$quantity else if (is.null(x[["p"]])) x$method else paste0(x$method, ", p = ", x$p)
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
  if (isTRUE(list(...)$simultaneous)) abort("this result holds pointwise limits; jps_cdf_band gives a simultaneous band")
  if (all(is.na(object$low))) abort("this result has no interval")
  object <- at_level(object, level)
  stored <- level_of(object)
  shares <- switch(sides_of(object), less = c(0, stored), greater = c(1 - stored, 1), (1 + c(-1, 1) * stored) / 2)
  ends <- if (is.null(stored)) c("low", "high") else paste(signif(100 * shares, 4), "%")
  limits <- matrix(c(object$low, object$high), ncol = 2, dimnames = list(row_labels(object), ends))
  if (missing(parm)) limits else limits[parm, , drop = FALSE]
}
confint.pyjps_test <- confint.pyjps_estimate
confint.pyjps_cdf <- confint.pyjps_estimate
confint.pyjps_comparison <- confint.pyjps_estimate

coef.pyjps_trial <- function(object, ...) stats::setNames(object$means$estimate, object$means$treatment)

# Each treatment's own t interval, on the residual degrees of freedom.
confint.pyjps_trial <- function(object, parm, level = NULL, ...) {
  level <- checked_level(if (is.null(level)) object$confidence_level else level)
  shares <- (1 + c(-1, 1) * level) / 2
  limits <- object$means$estimate + outer(object$means$standard_error, stats::qt(shares, object$df[2]))
  dimnames(limits) <- list(names(stats::coef(object)), paste(signif(100 * shares, 4), "%"))
  if (missing(parm)) limits else limits[parm, , drop = FALSE]
}

# Estimates from one sample are correlated, by an amount that is not estimated.
vcov.pyjps_estimate <- function(object, ...) {
  if (is.null(object$standard_error) || anyNA(object$standard_error)) abort("this result has no standard error")
  labels <- row_labels(object)
  found <- matrix(NA_real_, length(labels), length(labels), dimnames = list(labels, labels))
  diag(found) <- object$standard_error^2
  found
}
vcov.pyjps_test <- vcov.pyjps_estimate
vcov.pyjps_comparison <- vcov.pyjps_estimate

nobs.pyjps_estimate <- function(object, ...) {
  count <- c(attr(object, "nobs"), if (inherits(object, "pyjps_estimate")) object$n)
  if (!length(count)) abort("this result was saved without the size of its sample")
  as.integer(count[[1]])
}
nobs.pyjps_test <- nobs.pyjps_estimate
nobs.pyjps_cdf <- nobs.pyjps_estimate
nobs.pyjps_comparison <- nobs.pyjps_estimate
nobs.pyjps_sample <- function(object, ...) nrow(object)
nobs.pyjps_composite <- function(object, ...) sum(vapply(object$parts, stats::nobs, 0L))

# As Python's: where the function equals p on an interval, its midpoint, which is R's type 2.
quantile.pyjps_cdf <- function(x, probs = seq(0, 1, 0.25), names = TRUE, ...) {
  if (!is.numeric(probs) || anyNA(probs) || any(probs < 0 | probs > 1)) abort("probs must lie between 0 and 1")
  place <- function(p) pmin(findInterval(p, x$estimate) + 1, length(x$value))
  found <- (x$value[place(probs - 1e-10)] + x$value[place(probs + 1e-10)]) / 2
  if (names) stats::setNames(found, paste0(signif(100 * probs, 7), "%")) else found
}
median.pyjps_cdf <- function(x, na.rm = FALSE, ...) stats::quantile(x, 0.5, names = FALSE)

with_attributes_of <- function(part, whole) {
  if (!is.data.frame(part)) return(part)
  for (name in setdiff(names(attributes(whole)), names(attributes(part)))) attr(part, name) <- attr(whole, name, exact = TRUE)
  part
}

# Taking columns would otherwise lose a table's level or a sample's frame, and subset() takes them all.
`[.pyjps_comparison` <- function(x, ...) with_attributes_of(NextMethod(), x)

# The frame goes with the covariates, and the name of the measurements with y.
`[.pyjps_sample` <- function(x, ...) {
  part <- with_attributes_of(NextMethod(), x)
  if (!is.data.frame(part)) return(part)
  if (nrow(part) < nrow(x)) attr(part, "left_out") <- left_out(x, part)
  if (!"y" %in% names(part)) attr(part, "measured") <- NULL
  if (!is.null(attr(part, "frame")) && !all(covariate_columns(x) %in% names(part))) {
    if ("y" %in% names(part)) message("The sample's frame is left out, since the columns of its covariates are.")
    attributes(part)[c("frame", "map")] <- NULL
  }
  part
}

# Some rows of a sample are a subset of it, so they keep the other rows beside them.
left_out <- function(sample, part) {
  whole <- rejoined(sample)
  places <- if (is.null(attr(whole, "taken"))) seq_len(nrow(whole)) else which(attr(whole, "taken"))
  is_kept <- seq_len(nrow(whole)) %in% places[row.names(sample) %in% row.names(part)]
  list(kept = nrow(part), places = which(!is_kept), rows = list2DF(as.list(whole)[names(whole)])[!is_kept, , drop = FALSE])
}

# A part of a sample, with the other rows back in their places. The attribute `taken` marks its own.
rejoined <- function(part) {
  rest <- attr(part, "left_out")
  if (!inherits(part, "pyjps_sample") || is.null(rest$rows) || rest$kept != nrow(part) || !is.null(attr(part, "whole"))) return(part)
  rest$rows[setdiff(names(part), names(rest$rows))] <- NA
  taken <- !seq_len(nrow(part) + nrow(rest$rows)) %in% rest$places
  whole <- rbind(part, rest$rows[names(part)])[order(c(which(taken), rest$places)), , drop = FALSE]
  structure(with_attributes_of(whole, part), left_out = NULL, taken = taken, picked_by = "the chosen rows")
}

own_rows <- function(whole, taken = attr(whole, "taken")) structure(whole[taken, , drop = FALSE], taken = NULL, picked_by = NULL, left_out = NULL)

covariate_columns <- function(sample) {
  covariates <- strsplit(as.character(sample[["rank_by"]][1]), " + ", fixed = TRUE)
  c("rank_by", names(sample)[sub("_[0-9]+$", "", names(sample)) %in% unlist(covariates)])
}

# The marks of limits describe y, so y may be rescaled; a column that is made from it would lack them.
transform.pyjps_sample <- function(`_data`, ...) {
  changes <- as.list(substitute(list(...)))[-1]
  has_limits <- any(unlist(unclass(`_data`)[limits]) > 0, na.rm = TRUE)
  operands <- unlist(lapply(changes[!names(changes) %in% c("y", limits)], function(change) computed_from(call("(", change), NULL)))
  if (has_limits && "y" %in% operands) run("refuse_expression", "y")
  changed <- with_attributes_of(NextMethod(), `_data`)
  if (has_limits && !any(limits %in% names(changes)) && !is.null(changes[["y"]])) {
    # A change of units, even by row, gives a thousand times as much from a thousand times y.
    larger <- eval(changes[["y"]], replace(as.list(`_data`), "y", list(1000 * `_data`[["y"]])), parent.frame()) / 1000
    is_scaled <- abs(larger - changed[["y"]]) <= 0.1 * abs(larger) & larger * `_data`[["y"]] >= 0
    if (!all(is_scaled, na.rm = TRUE)) run("refuse_expression", "y")
  }
  if (any(attr(changed, "measured") %in% names(changed))) attr(changed, "measured") <- NULL
  structure(changed, class = class(`_data`))
}
