# Finding Python, and calling it. Nothing is imported until the first call.

state <- new.env(parent = emptyenv())

abort <- function(message, kind = "input") {
  classes <- c(paste0("pyjps_", kind, "_error"), "pyjps_error")
  stop(errorCondition(message, class = classes, call = NULL))
}

# The Python beside the `pyjps` command, or the one that jps_install() made.
# py_require() is not used: it would fetch whatever a public index lists under this name.
choose_python <- function() {
  if (reticulate::py_available() || nzchar(Sys.getenv("RETICULATE_PYTHON"))) return(invisible())
  command <- Sys.which("pyjps")
  beside <- file.path(dirname(normalizePath(command, mustWork = FALSE)), c("python", "python.exe"))
  beside <- beside[nzchar(command) & file.exists(beside)]
  if (reticulate::virtualenv_exists("r-pyjps")) {
    reticulate::use_virtualenv("r-pyjps", required = FALSE)
  } else if (length(beside)) {
    reticulate::use_python(beside[[1]], required = FALSE)
  }
}

bridge <- function() {
  if (is.null(state$bridge)) {
    state$bridge <- tryCatch({
      choose_python()
      reticulate::import("pyjps.r_compat._bridge")
    }, error = function(error) {
      abort(paste0(
        "the Python half of pyjps was not found. Run jps_install(\"path/to/the/pyjps/checkout\") ",
        "and restart R, or set RETICULATE_PYTHON to a Python that has it. (",
        trimws(conditionMessage(error)), ")"
      ), "unavailable")
    })
  }
  state$bridge
}

# A call for Python to make. Calls nest, so a sample is built where it is used.
py_call <- function(.name, ...) {
  arguments <- list(...)
  if (identical(arguments[["alternative"]], "two.sided")) arguments$alternative <- "two-sided"
  structure(list(name = .name, arguments = arguments), class = "pyjps_call")
}

run <- function(.name, ...) {
  request <- encode(py_call(.name, ...))
  seed <- as.double(sample.int(.Machine$integer.max, 1))
  state$callback_error <- NULL
  module <- bridge()
  reply <- tryCatch(unserialize(module$call(request, seed)), error = function(error) {
    if (!is.null(state$callback_error)) stop(state$callback_error)
    abort(conditionMessage(error), "python")
  })
  if (!is.null(reply$error)) abort(reply$error, reply$kind)
  for (note in reply$messages) message(note)
  for (text in reply$warnings) warning(warningCondition(text, class = "pyjps_warning"))
  reply$value
}

jps_available <- function() {
  !inherits(try(bridge(), silent = TRUE), "try-error")
}

jps_install <- function(source, python = Sys.which("python3"), envname = "r-pyjps") {
  # R puts the system's libraries first on this path, which breaks any other Python.
  libraries <- Sys.getenv("LD_LIBRARY_PATH", NA)
  Sys.unsetenv("LD_LIBRARY_PATH")
  on.exit(if (!is.na(libraries)) Sys.setenv(LD_LIBRARY_PATH = libraries))
  if (!reticulate::virtualenv_exists(envname)) {
    folder <- if (grepl("[/\\\\]", envname)) envname else file.path(reticulate::virtualenv_root(), envname)
    if (system2(python, c("-m", "venv", shQuote(path.expand(folder)))) != 0) {
      abort("could not make a virtual environment; pass python, the path of Python 3.11 or later", "unavailable")
    }
  }
  if (file.exists(source)) source <- normalizePath(source)
  if (system2(reticulate::virtualenv_python(envname), c("-m", "pip", "install", shQuote(source))) != 0) {
    abort("the installation failed; the cause is printed above", "unavailable")
  }
  invisible(envname)
}

jps_doctor <- function() run("r_compat.doctor")
