# Making a lasting Python environment, and saying what is wrong with the set-up.

cv_install <- function(source, python = Sys.which("python3")) {
  address <- if (missing(source)) core_address() else as_address(path.expand(source))
  if (is.null(address)) {
    fail(
      paste(
        "This copy of the R package does not say where it came from. Give source: the folder of",
        "causalvar's source code, its wheel, or its git+ address."
      ),
      "cv_setup_error"
    )
  }
  # The environment in use is replaced only by one that has been seen to work.
  fresh <- own_file(basename(tempfile("python-")))
  on.exit(if (own_environment() != fresh) unlink(fresh, recursive = TRUE))
  message("Step 1 of 3: making a Python environment in ", fresh)
  make_environment(fresh, python, only = !missing(python))
  pip <- function(requirement) {
    succeeds(python_in(fresh), "-m", "pip", "install", requirement, quiet = FALSE)
  }
  message("Step 2 of 3, a few minutes: installing causalvar from ", address)
  if (!pip(address)) {
    fail("pip could not install causalvar; its message is above.", "cv_setup_error")
  }
  if (!pip("rpy2>=3.6")) message("rpy2 is left out. Only calling R from Python needs it.")
  message("Step 3 of 3, up to a minute: compiling, fitting a model and checking it in R")
  if (!works_in_r(python_in(fresh), "stopifnot(causalvar::cv_doctor())", quiet = FALSE)) {
    fail("The new environment does not work, and was not kept; see above.", "cv_setup_error")
  }
  writeLines(c(core_address(), "")[1], file.path(fresh, "package.txt"))
  writeLines(basename(fresh), file.path(fresh, "in-use.txt"))
  if (!file.rename(file.path(fresh, "in-use.txt"), own_file("in-use.txt"))) {
    fail("The new environment works, but could not be put in use.", "cv_setup_error")
  }
  earlier <- setdiff(list.files(dirname(fresh), "^python($|-)"), basename(fresh))
  unlink(own_file(earlier), recursive = TRUE)
  message("causalvar is installed. If this session has already started Python, restart R.")
  invisible(python_in(own_environment()))
}

# From the first Python that is new enough, and that R can start. Unless one was given, those on
# the PATH are followed by those that reticulate finds or fetches.
make_environment <- function(folder, python, only) {
  pythons <- if (only) python else c(python, Sys.which(c("python", paste0("python3.", 14:11))))
  faults <- try_pythons(folder, pythons)
  if (!only && !is.null(faults)) {
    found <- tryCatch(reticulate::virtualenv_starter(all = TRUE)$path, error = function(fault) NULL)
    faults <- try_pythons(folder, setdiff(found, pythons), faults)
  }
  if (!is.null(faults)) {
    advice <- "Get one by reticulate::install_python(), and give it as python."
    fail(
      paste(c("No suitable Python was found.", faults, advice), collapse = "\n"), "cv_setup_error"
    )
  }
}

# NULL once one of them has made the environment, and else what is wrong with each.
try_pythons <- function(folder, pythons, faults = character()) {
  for (python in unique(Filter(nzchar, pythons))) {
    unlink(folder, recursive = TRUE)
    fault <- if (!succeeds(python, "-c", "import sys; sys.exit(sys.version_info < (3, 11))")) {
      "is not Python 3.11 or later"
    } else if (!succeeds(python, "-m", "venv", folder)) {
      "cannot make a virtual environment"
    } else if (!works_in_r(python_in(folder), "reticulate::py_run_string('pass')")) {
      "cannot be started by R, which needs a Python with a shared library"
    }
    if (is.null(fault)) {
      return(NULL)
    }
    faults <- c(faults, paste0("'", python, "' ", fault, "."))
  }
  faults
}

# In a new R, since a session can start only one Python.
works_in_r <- function(python, code, quiet = TRUE) {
  script <- tempfile(fileext = ".R")
  on.exit(unlink(script))
  setup <- bquote({
    .libPaths(.(.libPaths()))
    Sys.unsetenv(c("PYTHON_SESSION_INITIALIZED", "PYTHONPATH", "VIRTUAL_ENV"))
    Sys.setenv(RETICULATE_PYTHON = .(python))
  })
  writeLines(c(deparse(setup), code), script)
  succeeds(file.path(R.home("bin"), "Rscript"), "--vanilla", script, quiet = quiet)
}

# NULL if all went well, and else why not.
problem_with <- function(work) {
  tryCatch(
    {
      suppressWarnings(work)
      NULL
    },
    error = function(fault) sub(" Run cv_install.*", "", conditionMessage(fault))
  )
}

cv_doctor <- function() {
  core <- problem_with(model <- cv_var(cv_us_macro()[c("unemployment", "rate")], 1))
  has <- function(package) nzchar(system.file(package = package))
  check <- if (!is.null(core)) {
    "not tried"
  } else if (!has("vars")) {
    "needs install.packages(\"vars\")"
  } else {
    problem_with(if (cv_crosscheck(model)$verdict != "passed") stop("R gives other numbers."))
  }
  python <- Sys.getenv("RETICULATE_PYTHON")
  problem_with(if (reticulate::py_available()) python <- reticulate::py_config()$python)
  lacking <- Filter(Negate(has), c("systemfit", "tsDyn", "ivreg"))
  writeLines(c(
    paste("R package causalvar:", package_version_text()),
    if (nzchar(python)) paste("Python:", python),
    paste("Python core:", c(core, "works")[1]),
    if (!is.null(core)) {
      c(
        "  Run cv_install() and restart R. Or, with causalvar installed in a Python, run",
        "  'causalvar install-r' in a shell. RETICULATE_PYTHON and use_python() override both.",
        "  A conda Python needs conda on PATH."
      )
    },
    paste("vars:", if (has("vars")) utils::packageVersion("vars") else "missing"),
    paste("Cross-check:", c(check, "works")[1]),
    if (length(lacking) > 0) {
      paste0("  It compares more kinds of model with ", paste(lacking, collapse = ", "), ".")
    }
  ))
  invisible(is.null(core) && (is.null(check) || !has("vars")))
}
