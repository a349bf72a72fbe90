# Finding the Python that has pyjps.

protocol <- 8

# R puts the system's libraries first on this path, which breaks any other Python.
without_r_libraries <- function(code) {
  libraries <- Sys.getenv("LD_LIBRARY_PATH", NA)
  Sys.unsetenv("LD_LIBRARY_PATH")
  on.exit(if (!is.na(libraries)) Sys.setenv(LD_LIBRARY_PATH = libraries))
  code
}

# The last line that a program prints, or NA if it fails.
output_of <- function(program, arguments) {
  lines <- tryCatch(
    suppressWarnings(without_r_libraries(system2(program, shQuote(arguments), stdout = TRUE, stderr = FALSE))),
    error = function(error) character()
  )
  if (length(lines) && is.null(attr(lines, "status"))) trimws(lines[[length(lines)]]) else NA_character_
}

# The working folder is taken off the path, since a checkout is no installation.
has_pyjps <- function(python) {
  code <- "import sys; sys.path = [p for p in sys.path if p]; import importlib.util as u; print(bool(u.find_spec('pyjps')))"
  identical(output_of(python, c("-c", code)), "True")
}

environment_folder <- function(name) {
  path.expand(if (grepl("[/\\\\]", name)) name else file.path(reticulate::virtualenv_root(), name))
}

python_in <- function(folders) {
  places <- c("bin/python", "Scripts/python.exe", "python.exe")
  Filter(file.exists, file.path(rep(folders[nzchar(folders)], each = length(places)), places))
}

on_path <- function(names) unname(Filter(nzchar, Sys.which(names)))

reticulate_setting <- function(name) get0(".globals", asNamespace("reticulate"), ifnotfound = list())[[name]]

# The Python that the user has told reticulate it must use, if any.
chosen_python <- function() {
  named <- c(Sys.getenv("RETICULATE_PYTHON"), reticulate_setting("required_python_version"))
  folder <- Sys.getenv("RETICULATE_PYTHON_ENV")
  if (nzchar(folder)) named <- c(named, python_in(c(folder, environment_folder(folder))))
  utils::head(named[nzchar(named)], 1)
}

# Places to look, each asked only if those before it have no pyjps.
places <- list(
  function() c(state$installed, python_in(environment_folder("r-pyjps"))),
  function() {
    command <- on_path("pyjps")
    Filter(file.exists, file.path(dirname(normalizePath(command)), c("python", "python.exe")))
  },
  function() stats::na.omit(vapply(on_path("pyjps"), output_of, "", "--python")),
  function() unlist(reticulate_setting("use_python_versions")),
  function() python_in(c(Sys.getenv("VIRTUAL_ENV"), ".venv", Sys.getenv("CONDA_PREFIX"), environment_folder("r-reticulate"))),
  function() on_path(c("python3", "python"))
)

not_found <- function(where, advice) {
  abort(sprintf("the Python half of pyjps was not found %s. %s", where, advice), "unavailable")
}

# Reticulate starts only once a Python is known to have pyjps. Left to itself it would prefer a .venv
# in the working folder, or download a Python. py_require() is not used: it would fetch whatever a
# public index lists under this name.
choose_python <- function() {
  if (reticulate::py_available()) return(invisible())
  chosen <- chosen_python()
  if (length(chosen)) {
    python <- c(python_in(chosen), path.expand(chosen))[[1]]
    if (has_pyjps(python)) return(invisible())
    not_found(
      sprintf("in %s, which RETICULATE_PYTHON or use_python() has chosen", python),
      "Undo that choice and restart R, or install pyjps there; jps_install() makes an environment of its own."
    )
  }
  tried <- character()
  for (place in places) {
    for (python in setdiff(place(), tried)) {
      if (has_pyjps(python)) return(reticulate::use_python(python, required = TRUE))
      tried <- c(tried, python)
    }
  }
  not_found(
    if (length(tried)) paste("in", paste(tried, collapse = " or ")) else "and nor was any Python",
    "Run jps_install(), or set RETICULATE_PYTHON to a Python that has it."
  )
}

bridge <- function() {
  if (!is.null(state$bridge)) return(state$bridge)
  choose_python()
  module <- tryCatch(reticulate::import("pyjps.r_compat._bridge"), error = function(error) {
    python <- if (reticulate::py_available()) reticulate::py_config()$python else "the Python that reticulate tried"
    not_found(paste("in", python), sprintf(
      "If other code started that Python, restart R and call pyjps first; or run jps_install(). (%s)",
      trimws(conditionMessage(error))
    ))
  })
  if (!reticulate::py_has_attr(module, "PROTOCOL") || module$PROTOCOL != protocol) {
    abort(sprintf(
      "the pyjps in %s does not match this R package. Run jps_install(), unset RETICULATE_PYTHON if it names that Python, and restart R",
      reticulate::py_config()$python
    ), "unavailable")
  }
  state$bridge <- module
}

jps_available <- function() {
  !inherits(try(bridge(), silent = TRUE), "try-error")
}

jps_doctor <- function() run("r_compat.doctor")

# The page has a process of its own, so that stopping it leaves R as it was.
jps_app <- function(port = NULL, browser = TRUE) {
  bridge()
  python <- reticulate::py_config()$python
  answer <- output_of(python, c("-P", "-c", "from pyjps._app.command import is_installed; print(is_installed())"))
  if (!identical(answer, "True")) {
    abort("the page needs more of Python's packages. Run jps_install(extras = \"app\"), and restart R", "unavailable")
  }
  options <- c(if (!is.null(port)) c("--port", format(port, scientific = FALSE)), if (!isTRUE(browser)) "--no-browser")
  status <- without_r_libraries(system2(python, shQuote(c("-P", "-m", "pyjps", "app", options))))
  if (status %in% 1:2) abort("the page could not be started; the cause is printed above", "unavailable")
  invisible(NULL)
}
