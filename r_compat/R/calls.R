# Calling Python. Nothing is imported until the first call.

state <- new.env(parent = emptyenv())

# `said` is a text, or a list with the fields that Python gives a refusal or a note.
condition_of <- function(said, classes) {
  fields <- list(message = "", call = NULL, place = list(), remedies = list(), arguments = character())
  said <- Filter(length, if (is.list(said)) said else list(message = said))
  fields[names(said)] <- said
  structure(fields, class = c(classes, "condition"))
}

abort <- function(said, kind = "input") stop(condition_of(said, c(paste0("pyjps_", kind, "_error"), "pyjps_error", "error")))

warn <- function(said) warning(condition_of(said, c("pyjps_warning", "warning")))

inform <- function(said) {
  note <- condition_of(said, c("pyjps_message", "message"))
  note$message <- paste0(note$message, "\n")
  message(note)
}

as_python_spells <- function(arguments) {
  for (name in names(synonyms)[names(synonyms) %in% names(arguments)]) {
    if (synonyms[[name]] %in% names(arguments)) abort(sprintf("give %s or %s, and not both", name, synonyms[[name]]))
    names(arguments)[names(arguments) == name] <- synonyms[[name]]
  }
  if (identical(arguments[["alternative"]], "two.sided")) arguments$alternative <- "two-sided"
  arguments
}

tests_of_missing <- new.env(parent = emptyenv())

not_missing <- function(names, frame) {
  if (!length(names)) return(character())
  # Building the test takes longer than running it, so each is kept.
  key <- paste(names, collapse = " ")
  if (is.null(tests_of_missing[[key]])) tests_of_missing[[key]] <- as.call(c(c, lapply(names, function(name) call("missing", as.name(name)))))
  names[!eval(tests_of_missing[[key]], frame)]
}

# The arguments that the calling function was given, other than `but`. Its defaults are only
# shown: Python's own apply.
given <- function(but = character(), frame = parent.frame(), definition = sys.function(sys.parent())) {
  formal <- names(formals(definition))
  named <- not_missing(formal[!formal %in% c(but, "...")], frame)
  dots <- if ("..." %in% formal) as.list(eval(quote(substitute(list(...))), frame))[-1]
  keys <- c(named, if (is.null(names(dots))) character(length(dots)) else names(dots))
  slots <- c(named, sprintf("..%d", seq_along(dots)))
  wanted <- which(!keys %in% but)
  values <- lapply(wanted, function(i) {
    withCallingHandlers(eval(as.name(slots[i]), frame), error = function(error) {
      if (i <= length(named)) return(refuse_argument(keys[i], eval(call("substitute", as.name(keys[i])), frame), error))
      refuse_unknown(keys[i], definition)
      refuse_argument(keys[i], dots[[i - length(named)]], error)
    })
  })
  as_python_spells(stats::setNames(values, keys[wanted]))
}

# Python refuses an argument that it does not know, but one that cannot be evaluated never reaches it.
refuse_unknown <- function(name, definition) {
  if (!nzchar(name) || name %in% c(reading, names(synonyms))) return()
  own <- Find(function(own) identical(get(own), definition), names(twins))
  if (!is.null(own)) ask(py_call("refuse_unknown", twins[[own]], list(name)), 0)
}

# A call for Python to make. Calls nest, so a sample is built where it is used.
call_of <- function(name, arguments) {
  structure(list(name = name, arguments = as_python_spells(arguments)), class = "pyjps_call")
}

# Messages advise only the options that the user's function takes. Those are the options of the
# outermost call, unless it names the `functions` of Python that it passes them to.
passing_to <- function(call, functions) {
  call$functions <- functions
  call
}

py_call <- function(.name, ...) call_of(.name, list(...))

new_seed <- function() as.double(sample.int(.Machine$integer.max, 1))

ask <- function(call, seed) {
  request <- c(encode(call), list(protocol = protocol, functions = as.list(call$functions)))
  state$callback_error <- NULL
  if (is.null(state$call)) state$call <- bridge()$call
  reply <- tryCatch(unserialize(state$call(request, seed)), error = function(error) {
    if (!is.null(state$callback_error)) stop(state$callback_error)
    abort(conditionMessage(error), "python")
  })
  if (!is.null(reply$error)) abort(reply$error, reply$kind)
  reply
}

make <- function(call) {
  force(call)
  seed <- new_seed()
  reply <- ask(call, seed)
  for (note in reply$messages) inform(note)
  for (note in reply$warnings) warn(note)
  at_home(reply, call, seed)
}

run <- function(.name, ...) make(py_call(.name, ...))

run_with <- function(name, first, rest) make(call_of(name, c(first, rest)))

# A result with what R's generics ask of it.
at_home <- function(reply, call, seed) {
  value <- reply$value
  if (call$name %in% c("compare", "domains")) class(value) <- c("pyjps_comparison", class(value))
  if (!inherits(value, c("pyjps_estimate", "pyjps_test", "pyjps_cdf", "pyjps_comparison"))) return(value)
  attr(value, "nobs") <- reply$n
  if (!is.null(reply$samples)) attr(value, "request") <- pack(request_of(call, reply$samples, seed))
  if (inherits(value, "pyjps_test")) as_htest(value, call, reply$measured) else value
}

# In one form however the call was written, so that equal results stay equal.
request_of <- function(call, samples, seed) {
  options <- call$arguments[-seq_along(samples)]
  names(options) <- as.character(names(options))
  usual <- declared[[paste0("jps_", call$name)]]
  is_usual <- vapply(seq_along(options), function(i) identical(options[i], usual[names(options)[i]]), TRUE)
  options <- options[!is_usual & names(options) != "confidence_level"]
  list(name = call$name, samples = samples, options = if (length(options) > 1) options[order(names(options))] else options, seed = if (resamples(call)) seed else 0)
}

from_compact <- function(sample) {
  if (inherits(sample, c("pyjps_composite", "pyjps_sample"))) return(as_source(sample))
  table <- list2DF(c(lapply(sample$columns, rep_len, length(sample$columns$y)), sample$others))
  attr(table, "measured") <- sample$measured
  py_call("read_sample", table, y = "y", frame = sample$frame, as_is = TRUE)
}

resamples <- function(call) {
  asked <- unlist(call$arguments[c("interval", "standard_error")])
  any(asked %in% c("percentile", "studentized", "studentised", "bootstrap"))
}

# As whole numbers, which Python's reader of .rds files passes over whatever they hold.
pack <- function(x) {
  bytes <- serialize(x, NULL, version = 2)
  readBin(c(bytes, raw(3)), "integer", ceiling(length(bytes) / 4), endian = "little")
}

unpack <- function(x) unserialize(writeBin(x, raw(), endian = "little"))

checked_level <- function(level) {
  if (!is.numeric(level) || length(level) != 1 || !isTRUE(level > 0 && level < 1)) {
    abort("level must be one number between 0 and 1")
  }
  level
}

# The same result at another confidence level.
at_level <- function(x, level) {
  stored <- level_of(x)
  if (is.null(level) || isTRUE(all.equal(level, stored))) return(x)
  checked_level(level)
  if (is.null(stored)) abort("this result no longer says what level it has; compute it again")
  advice <- sprintf("this result holds a %g%% interval; compute it again with conf.level = %g", 100 * stored, level)
  if (is.null(attr(x, "request"))) abort(advice)
  request <- unpack(attr(x, "request"))
  call <- call_of(request$name, c(lapply(request$samples, from_compact), request$options, confidence_level = level))
  again <- at_home(ask(call, request$seed), call, request$seed)
  if (is.data.frame(x)) again <- again[match(row_labels(x), row_labels(again)), ]
  if (!isTRUE(all.equal(again$estimate, x$estimate))) abort(paste("it was changed, or made by another version, and", advice))
  again
}
