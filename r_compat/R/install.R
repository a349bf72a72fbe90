# Installing the Python half that matches this package.

oldest_python <- "3.11"
known_extras <- c("plot", "maps", "app", "dask", "r")

# Evaluated as the package is installed, in its own source folder.
installed_from <- normalizePath("..", mustWork = FALSE)

is_project <- function(folder) {
  all(nzchar(folder), file.exists(file.path(folder, c("pyproject.toml", "pyjps/__init__.py"))))
}

# inst/python holds links to the Python half, which R follows when it builds or installs. Git on
# Windows may write a link as a text file; then the package's origin serves.
own_source <- function(
  bundled = system.file("python", package = "pyjps"), origin = utils::packageDescription("pyjps"), checkout = installed_from
) {
  if (is_project(bundled)) return(bundled)
  url <- origin$RemoteUrl
  if (identical(origin$RemoteType, "github")) {
    host <- sub("^api[.]|/api/v3$", "", origin$RemoteHost)
    url <- sprintf("https://%s/%s/%s", host, origin$RemoteUsername, origin$RemoteRepo)
  }
  if (!is.null(url) && !is.null(origin$RemoteSha)) return(paste0(git_url(url), "@", origin$RemoteSha))
  if (is_project(checkout)) return(checkout)
  abort("this copy of the R package lacks its Python half; pass source, the folder of a pyjps checkout", "unavailable")
}

git_url <- function(url) {
  url <- sub("file:///", "file://localhost/", url, fixed = TRUE) # older versions of pip need a host
  if (startsWith(url, "git+")) return(url)
  paste0("git+", if (grepl("://", url)) url else sub("^([^/]+):", "ssh://\\1/", url))
}

# What pip is given: always a place, and never a name that it would look up in a public index.
requirement <- function(source, extras = character()) {
  for (extra in setdiff(extras, known_extras)) {
    abort(sprintf("there is no extra \"%s\"; they are %s", extra, paste(known_extras, collapse = ", ")))
  }
  extras <- sprintf("[%s]", paste(union("plot", extras), collapse = ","))
  if (is.null(source)) source <- own_source()
  if (!is.character(source) || length(source) != 1 || is.na(source)) abort("source must be one path or URL")
  is_archive <- grepl("[.](whl|tar[.]gz|zip)$", source)
  if (is_project(source) || (is_archive && file.exists(source))) return(paste0(normalizePath(source), extras))
  if (!grepl("^[a-z+]+://|^[^/ ]+@[^/ ]+:", source)) {
    abort(sprintf("%s is not a pyjps checkout, a wheel or a git URL; jps_install() alone installs the matching version", source))
  }
  sprintf("pyjps%s @ %s", extras, if (is_archive) source else git_url(source))
}

version_of <- function(python) {
  found <- output_of(python, c("-c", "import sys; print('%d.%d' % sys.version_info[:2])"))
  if (grepl("^[0-9]+[.][0-9]+$", found)) numeric_version(found)
}

is_recent <- function(python) isTRUE(version_of(python) >= oldest_python)

# Windows has `python` and the launcher `py`; its `python3` may be a stub that opens a shop.
pythons_on_path <- function() {
  launched <- stats::na.omit(vapply(on_path("py"), output_of, "", c("-3", "-c", "import sys; print(sys.executable)")))
  unique(c(on_path(c("python3", "python")), launched, on_path(paste0("python3.", 20:11)), chosen_python()))
}

recent_python <- function(python) {
  is_named <- length(python) && nzchar(python[[1]])
  candidates <- if (is_named) path.expand(python[[1]]) else pythons_on_path()
  for (candidate in candidates) if (is_recent(candidate)) return(candidate)
  described <- vapply(candidates, function(one) {
    version <- version_of(one)
    if (is.null(version)) paste(one, "does not run") else paste(one, "is Python", version)
  }, "")
  abort(sprintf(
    "pyjps needs Python %s or later, but %s. Install a newer one, and pass its path as python",
    oldest_python, if (length(described)) paste(described, collapse = ", and ") else "none was found"
  ), "unavailable")
}

must_run <- function(python, arguments, failure) {
  if (without_r_libraries(system2(python, shQuote(arguments))) != 0) abort(failure, "unavailable")
}

# An environment that is too old or broken is moved aside, with whatever else it holds.
make_environment <- function(folder, python) {
  if (length(dir(folder, all.files = TRUE, no.. = TRUE))) {
    if (!file.exists(file.path(folder, "pyvenv.cfg"))) {
      abort(sprintf("%s is not a virtual environment with Python %s or later; choose another envname", folder, oldest_python))
    }
    aside <- tempfile(paste0(basename(folder), "-old-"), dirname(folder))
    if (!file.rename(folder, aside)) abort(sprintf("%s is in use and cannot be made anew; restart R", folder), "unavailable")
    message(sprintf("The Python of %s is too old or broken. It is made anew; the old one is kept in %s.", folder, aside))
  }
  must_run(python, c("-m", "venv", folder), sprintf("%s could not make a virtual environment; the cause is printed above", python))
}

# Two copies may share a version number, so the installed one is asked what it can do.
check_installation <- function(python, wanted) {
  code <- "from pyjps.r_compat._bridge import PROTOCOL; print(PROTOCOL)"
  found <- suppressWarnings(as.numeric(output_of(python, c("-I", "-c", code))))
  if (is.na(found)) {
    abort(sprintf("pip installed %s, but %s cannot import it. Remove that environment, and try again", wanted, python), "unavailable")
  }
  if (found != protocol) {
    abort(sprintf("%s was installed, but does not match this R package. Run jps_install() without a source", wanted), "unavailable")
  }
}

jps_install <- function(source = NULL, python = NULL, envname = "r-pyjps", extras = NULL) {
  wanted <- requirement(source, extras)
  folder <- environment_folder(envname)
  own <- utils::head(python_in(folder), 1)
  works <- length(own) && is_recent(own) && !is.na(output_of(own, c("-m", "pip", "--version")))
  if (!works || any(nzchar(python))) python <- recent_python(python)
  if (!works) make_environment(folder, python)
  own <- python_in(folder)[[1]]
  # pip would keep a copy that has the same version number. The second run adds the dependencies.
  for (options in list(c("--force-reinstall", "--no-deps"), NULL)) {
    must_run(own, c("-m", "pip", "install", wanted, options), "the installation failed; the cause is printed above")
  }
  check_installation(own, wanted)
  state$installed <- own
  message(
    "pyjps is installed for ", own, ".",
    if (nzchar(other <- Sys.getenv("RETICULATE_PYTHON")) && !identical(path.expand(other), own)) " RETICULATE_PYTHON names another Python; unset it to use this one.",
    if (reticulate::py_available()) " Restart R to use it.",
    if (!identical(envname, "r-pyjps")) " In other R sessions, set RETICULATE_PYTHON to that path."
  )
  invisible(envname)
}
