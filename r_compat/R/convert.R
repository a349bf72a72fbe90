# Every conversion from R to Python. Only lists and scalars cross, which all versions of
# reticulate convert; pyjps/r_compat/_bridge.py reads the tags. Results come back serialized.

encode_vector <- function(x) {
  if (!is.atomic(x)) abort("each cell must hold one value, not a list")
  missing <- which(is.na(x))
  dimensions <- if (length(dim(x)) > 1) as.double(dim(x))
  type <- if (is.numeric(x) || is.logical(x)) typeof(x) else "character"
  # Factors cross by label, never by code; dates cross as text, so that they are refused by name.
  values <- if (type == "character") enc2utf8(as.character(x)) else as.double(x)
  list(tag = "vector", type = type, values = values, missing = as.double(missing), dim = dimensions)
}

encode_list <- function(x) unname(lapply(x, encode))

encode_named <- function(x) {
  if (anyDuplicated(names(x))) abort(paste(names(x)[anyDuplicated(names(x))], "is given twice"))
  list(tag = "named", names = as.list(enc2utf8(as.character(names(x)))), values = encode_list(x))
}

encode_function <- function(f) {
  force(f)
  list(tag = "function", "function" = function(argument) {
    result <- withCallingHandlers(f(unserialize(argument)), error = function(e) state$callback_error <- e)
    encode(result)
  })
}

encode <- function(x) {
  if (is.null(x)) return(NULL)
  if (is.function(x)) return(encode_function(x))
  if (inherits(x, "pyjps_call")) {
    named <- nzchar(if (is.null(names(x$arguments))) character(length(x$arguments)) else names(x$arguments))
    return(list(
      tag = "call", name = x$name,
      arguments = encode_list(x$arguments[!named]), keywords = encode_named(x$arguments[named])
    ))
  }
  if (inherits(x, "pyjps_moments")) return(encode(do.call(py_call, c("StratumMoments", unclass(x)))))
  if (inherits(x, "pyjps_estimate")) return(list(tag = "serialized", bytes = serialize(x, NULL, version = 2)))
  if (is.matrix(x) && !is.null(colnames(x))) x <- as.data.frame(x)
  if (is.data.frame(x)) {
    return(list(
      tag = "frame", names = as.list(enc2utf8(names(x))), columns = unname(lapply(x, encode_vector)),
      response = attr(x, "response")
    ))
  }
  if (!is.list(x)) return(encode_vector(x))
  if (is.null(names(x))) encode_list(x) else encode_named(x)
}
