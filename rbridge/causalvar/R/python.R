# Finding, installing and examining the Python that has causalvar.

session <- new.env()

own_environment <- function() {
  file.path(tools::R_user_dir("causalvar"), "python")
}

# In order: the one that installed this package, cv_install()'s, and the shell command's.
known_pythons <- function() {
  record <- system.file("python.txt", package = "causalvar")
  command <- Sys.which("causalvar")
  pythons <- c(
    if (nzchar(record)) readLines(record, 1),
    file.path(own_environment(), c("bin/python", "Scripts/python.exe")),
    if (nzchar(command)) file.path(dirname(command), c("python", "python.exe"))
  )
  pythons[file.exists(pythons)]
}

python_gateway <- function() {
  if (is.null(session$gateway)) session$gateway <- start_python()
  session$gateway
}

start_python <- function() {
  chosen <- reticulate::py_available() || nzchar(Sys.getenv("RETICULATE_PYTHON"))
  advice <- "Run cv_install() to set one up, or cv_doctor() to see what is wrong."
  if (!chosen) {
    if (length(known_pythons()) == 0) {
      fail(paste("No Python with causalvar was found.", advice), "cv_setup_error")
    }
    reticulate::use_python(known_pythons()[1], required = TRUE)
  }
  tryCatch(
    reticulate::import("causalvar_r.gateway")$call,
    error = function(fault) {
      cause <- strsplit(conditionMessage(fault), "\n")[[1]][1]
      fail(paste0("Python could not load causalvar (", cause, "). ", advice), "cv_setup_error")
    }
  )
}

cv_install <- function(source, python = Sys.which("python3")) {
  if (missing(source)) {
    fail(
      "Give source: the folder of causalvar's source code, its wheel, or its git+ address.",
      "cv_setup_error"
    )
  }
  run <- function(command, ...) {
    if (!nzchar(command) || system2(command, shQuote(c(...))) != 0) {
      fail("The installation failed. It needs Python 3.11 or later.", "cv_setup_error")
    }
  }
  run(python, "-m", "venv", own_environment())
  installed <- reticulate::virtualenv_python(own_environment())
  run(installed, "-m", "pip", "install", "--upgrade", path.expand(source))
  message("causalvar is installed. If this session has already started Python, restart R.")
  invisible(installed)
}

cv_doctor <- function() {
  has_vars <- requireNamespace("vars", quietly = TRUE)
  problem <- tryCatch(is.null(ask_python("us_macro", list())), cv_error = conditionMessage)
  ok <- !is.character(problem)
  python <- Sys.getenv("RETICULATE_PYTHON")
  if (ok && is.null(getOption("causalvar.gateway"))) python <- reticulate::py_config()$python
  writeLines(c(
    paste("R package causalvar:", package_version_text()),
    if (nzchar(python)) paste("Python:", python),
    paste("Python core:", if (ok) "works" else sub(" Run cv_install.*", "", problem)),
    if (!ok) {
      c(
        "  With causalvar installed in a Python, run 'causalvar install-r' in a shell.",
        "  Otherwise run cv_install(\"<causalvar's source folder>\") here, and restart R.",
        "  RETICULATE_PYTHON, if it is set, overrides both. A conda Python needs conda on PATH."
      )
    },
    paste("vars:", if (has_vars) utils::packageVersion("vars") else "missing"),
    if (!has_vars) "  For cv_crosscheck() and as_varest(), run install.packages(\"vars\")."
  ))
  invisible(ok)
}
