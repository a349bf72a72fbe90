# Every conversion from R to Python. Only lists and scalars cross, which all versions of
# reticulate convert; pyjps/r_compat/_bridge.py reads the tags. Results come back serialized.

# bit64 keeps the bits of a whole number in a double. They are read here without that package.
from_integer64 <- function(x) {
  bytes <- writeBin(as.vector(unclass(x)), raw(), endian = "little")
  parts <- matrix(readBin(bytes, "integer", 4 * length(x), size = 2, signed = FALSE, endian = "little"), 4)
  high <- parts[3, ] + 2^16 * (parts[4, ] - 2^16 * (parts[4, ] >= 2^15))
  low <- parts[1, ] + 2^16 * parts[2, ]
  structure(ifelse(high == -2^31 & low == 0, NA_real_, 2^32 * high + low), dim = dim(x))
}

# A vector as its class means it. haven's classes may declare some values to be missing.
as_meant <- function(x) {
  if (inherits(x, "integer64")) return(from_integer64(x))
  codes <- attr(x, "na_values", exact = TRUE)
  range <- attr(x, "na_range", exact = TRUE)
  if (is.null(codes) && is.null(range) && !inherits(x, "haven_labelled")) return(x)
  x <- as.vector(unclass(x))
  if (!is.null(range)) x[which(x >= range[1] & x <= range[2])] <- NA
  replace(x, x %in% codes, NA)
}

# A data frame's columns as vectors: a matrix or a data frame within it becomes several.
flat_columns <- function(x, prefix = "") {
  is_plain <- function(column) is.atomic(column) && is.null(attributes(column))
  if (length(x) && !nzchar(prefix) && all(vapply(x, is_plain, TRUE))) return(as.list(x)[seq_along(x)])
  flatten <- function(column, name) {
    if (is.data.frame(column)) return(flat_columns(column, paste0(name, ".")))
    if (inherits(column, "POSIXlt")) column <- format(column)
    if (is.list(column)) {
      single <- all(lengths(column) == 1) && all(vapply(column, is.atomic, TRUE))
      column <- if (single) unlist(column) else rep("(a list)", length(column))
    }
    if (length(dim(column)) > 2 || !NCOL(column)) return(list())
    labels <- colnames(column)
    column <- as_meant(column)
    if (length(dim(column)) != 2) return(stats::setNames(list(column), name))
    numbers <- seq_len(ncol(column))
    if (is.null(labels)) labels <- character(ncol(column))
    labels <- paste0(name, ".", ifelse(nzchar(labels), labels, paste0("V", numbers)))
    stats::setNames(lapply(numbers, function(j) column[, j]), if (ncol(column) > 1) labels else name)
  }
  do.call(c, unname(Map(flatten, as.list(x), paste0(prefix, names(x))[seq_along(x)])))
}

encode_serialized <- function(x) list(tag = "serialized", bytes = serialize(x, NULL, version = 2))

# Bytes that are no text in their encoding are written as in "caf<e9>".
as_utf8 <- function(x) {
  x <- enc2utf8(as.character(x))
  if (all(validUTF8(x))) x else iconv(x, "UTF-8", "UTF-8", sub = "byte")
}

# The attribute `about` has what pyjps/r_compat/_decoding.py is told of a table that a sample is read from.
encode_frame <- function(x, tag = "frame") {
  columns <- flat_columns(x)
  list(
    tag = tag, names = as.list(as_utf8(names(columns))), columns = unname(lapply(columns, encode_vector)),
    response = attr(x, "response"), measured = attr(x, "measured"), inputs = as.list(attr(x, "inputs")),
    about = encode_named(attr(x, "about"))
  )
}

# The numbers that a factor, a date, a time or a duration stores, and the attributes that explain them.
encode_class <- function(x) {
  explaining <- attributes(x)[intersect(c("class", "levels", "tzone", "units"), names(attributes(x)))]
  list(stored = encode_vector(as.double(unclass(x))), attributes = lapply(explaining, encode_vector))
}

encode_vector <- function(x) {
  if (!is.atomic(x)) abort("each cell must hold one value, not a list")
  if (is.object(x)) x <- as_meant(x)
  vector <- list(tag = "vector", type = typeof(x), dim = if (length(dim(x)) > 1) as.double(dim(x)))
  if (!is.numeric(x) && !is.logical(x)) {
    if (inherits(x, c("factor", "Date", "POSIXct", "difftime"))) vector$classed <- encode_class(x)
    # Factors cross by label, never by code; dates cross as text, so that they are refused by name.
    texts <- as.character(x)
    distinct <- unique(texts[!is.na(texts)])
    vector[c("type", "texts")] <- list("character", as_utf8(distinct))
    x <- match(texts, distinct)
  }
  c(vector, list(values = writeBin(as.double(x), raw(), endian = "little")))
}

encode_list <- function(x) lapply(`names<-`(as.list(x), NULL), encode)

encode_named <- function(x) {
  if (!length(x)) return(list(tag = "named", names = list(), values = list()))
  if (anyDuplicated(names(x))) abort(paste(names(x)[anyDuplicated(names(x))], "is given twice"))
  list(tag = "named", names = as.list(as_utf8(names(x))), values = encode_list(x))
}

encode_function <- function(f) {
  force(f)
  list(tag = "function", "function" = function(argument) {
    result <- withCallingHandlers(
      f(unserialize(argument)),
      error = function(e) state$callback_error <- e,
      pyjps_warning = function(w) invokeRestart("muffleWarning") # they would come for every replicate
    )
    encode(as_source(result))
  })
}

readers <- c("read_sample", "read_groups", "read_two_stage", "trial", "factor_values", "cells_with_codes")

encode <- function(x) {
  if (is.null(x)) return(NULL)
  if (is.atomic(x) && is.null(attributes(x))) {
    is_scalar <- length(x) == 1 && !is.na(x)
    return(if (is_scalar && is.numeric(x)) x else if (is_scalar && is.character(x)) as_utf8(x) else encode_vector(x))
  }
  if (is.function(x)) return(encode_function(x))
  if (inherits(x, "pyjps_call")) {
    named <- nzchar(if (is.null(names(x$arguments))) character(length(x$arguments)) else names(x$arguments))
    positional <- unname(x$arguments[!named])
    reads_table <- x$name %in% readers && length(positional) && is.data.frame(positional[[1]])
    arguments <- if (reads_table) c(list(encode_frame(positional[[1]], "table")), encode_list(positional[-1])) else encode_list(positional)
    keywords <- encode_named(x$arguments[named])
    return(list(tag = "call", name = x$name, arguments = arguments, keywords = keywords))
  }
  if (inherits(x, "formula")) abort("a formula cannot be given here. Name a column in quotes; or for a sample, give the result of jps_sample(formula, data, set_size)")
  if (inherits(x, "pyjps_moments")) return(encode(do.call(py_call, c("StratumMoments", unclass(x)))))
  if (inherits(x, "pyjps_estimate")) return(encode_serialized(x))
  if (is.matrix(x) && !is.null(colnames(x))) x <- as.data.frame(x)
  if (is.data.frame(x)) return(encode_frame(x))
  if (!is.list(x)) return(encode_vector(x))
  if (is.null(names(x))) encode_list(x) else encode_named(x)
}
