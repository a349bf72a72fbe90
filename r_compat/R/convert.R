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

encode_columns <- function(tag, columns, x) {
  list(
    tag = tag, names = as.list(enc2utf8(as.character(names(columns)))), columns = unname(lapply(columns, encode_vector)),
    response = attr(x, "response"), measured = attr(x, "measured"), inputs = as.list(attr(x, "inputs"))
  )
}

# The numbers that a factor, a date, a time or a duration stores, and the attributes that explain them.
encode_class <- function(column) {
  if (!inherits(column, c("factor", "Date", "POSIXct", "difftime"))) return(NULL)
  explaining <- attributes(column)[intersect(c("class", "levels", "tzone", "units"), names(attributes(column)))]
  list(stored = encode_vector(as.double(unclass(column))), attributes = lapply(explaining, encode_vector))
}

# A data frame that a sample is read from. The columns that are not analysed keep their classes.
encode_table <- function(x) {
  columns <- flat_columns(x)
  c(encode_columns("table", columns, x), list(classed = unname(lapply(columns, encode_class))))
}

encode_frame <- function(x) {
  columns <- flat_columns(x)
  if (!any(vapply(columns, is.ordered, TRUE))) return(encode_columns("frame", columns, x))
  names <- enc2utf8(as.character(names(columns)))
  # The order of an ordered factor's levels crosses only in R's own serialization.
  bare <- lapply(columns, function(column) {
    if (is.ordered(column)) return(ordered(as.integer(column), seq_len(nlevels(column)), enc2utf8(levels(column))))
    if (is.numeric(column) || is.logical(column)) as.vector(column) else enc2utf8(as.character(column))
  })
  encode_serialized(structure(list2DF(stats::setNames(bare, make.unique(names))), response = attr(x, "response")))
}

encode_vector <- function(x) {
  if (!is.atomic(x)) abort("each cell must hold one value, not a list")
  if (!is.null(attributes(x))) x <- as_meant(x)
  missing <- which(is.na(x))
  dimensions <- if (length(dim(x)) > 1) as.double(dim(x))
  type <- if (is.numeric(x) || is.logical(x)) typeof(x) else "character"
  # Factors cross by label, never by code; dates cross as text, so that they are refused by name.
  values <- if (type == "character") enc2utf8(as.character(x)) else as.double(x)
  list(tag = "vector", type = type, values = values, missing = as.double(missing), dim = dimensions)
}

encode_list <- function(x) lapply(`names<-`(as.list(x), NULL), encode)

encode_named <- function(x) {
  if (!length(x)) return(list(tag = "named", names = list(), values = list()))
  if (anyDuplicated(names(x))) abort(paste(names(x)[anyDuplicated(names(x))], "is given twice"))
  list(tag = "named", names = as.list(enc2utf8(as.character(names(x)))), values = encode_list(x))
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

readers <- c("read_sample", "read_groups", "read_two_stage", "trial", "factor_values")

encode <- function(x) {
  if (is.null(x)) return(NULL)
  if (is.atomic(x) && is.null(attributes(x))) {
    is_scalar <- length(x) == 1 && !is.na(x)
    return(if (is_scalar && is.numeric(x)) x else if (is_scalar && is.character(x)) enc2utf8(x) else encode_vector(x))
  }
  if (is.function(x)) return(encode_function(x))
  if (inherits(x, "pyjps_call")) {
    named <- nzchar(if (is.null(names(x$arguments))) character(length(x$arguments)) else names(x$arguments))
    positional <- unname(x$arguments[!named])
    reads_table <- x$name %in% readers && length(positional) && is.data.frame(positional[[1]])
    arguments <- if (reads_table) c(list(encode_table(positional[[1]])), encode_list(positional[-1])) else encode_list(positional)
    keywords <- encode_named(x$arguments[named])
    return(list(tag = "call", name = x$name, arguments = arguments, keywords = keywords))
  }
  if (inherits(x, "formula")) abort("a formula cannot be given here. Name a column in quotes; or for a sample, give the result of jps_sample(formula, data, set_size)")
  if (inherits(x, "pyjps_optional")) return(list(tag = "optional", call = encode(x[[1]])))
  if (inherits(x, "pyjps_moments")) return(encode(do.call(py_call, c("StratumMoments", unclass(x)))))
  if (inherits(x, "pyjps_estimate")) return(encode_serialized(x))
  if (is.matrix(x) && !is.null(colnames(x))) x <- as.data.frame(x)
  if (is.data.frame(x)) return(encode_frame(x))
  if (!is.list(x)) return(encode_vector(x))
  if (is.null(names(x))) encode_list(x) else encode_named(x)
}
