# Finding the Python that has causalvar, or having reticulate make one.

session <- new.env()

# Run at installation, in the source folder: the checkout around it, if there is one.
checkout <- if (file.exists("../../pyside/causalvar")) normalizePath("../..", "/")

own_file <- function(name) file.path(tools::R_user_dir("causalvar"), name)

# An environment cannot be moved, so a file names the one in use.
own_environment <- function() own_file(c(first_line(own_file("in-use.txt")), "python")[1])

python_in <- function(folder) {
  file.path(folder, if (.Platform$OS.type == "windows") "Scripts/python.exe" else "bin/python")
}

first_line <- function(file) if (file.exists(file)) readLines(file, 1, encoding = "UTF-8")

recorded <- function(name) first_line(system.file(name, package = "causalvar"))

# The address of the Python core that matches this package. Its name is never used alone, since
# on an index that may be a stranger's package.
core_address <- function(about = utils::packageDescription("causalvar")) {
  field <- function(name) c(about[[paste0("Remote", name)]], "")[1]
  url <- sub("^git[+]", "", field("Url"))
  # For a package from a repository, pak puts the version in Sha and the package's name in Ref.
  commit <- grep("^[0-9a-f]+$", field("Sha"), value = TRUE)
  commit <- c(commit, setdiff(field("Ref"), c("", "causalvar")), "HEAD")[1]
  if (field("Type") == "github" && field("Host") == "api.github.com") {
    # An archive needs no git.
    sprintf("https://github.com/%s/%s/archive/%s.zip", field("Username"), field("Repo"), commit)
  } else if (field("Type") %in% c("github", "gitlab", "bitbucket")) {
    host <- sub("^(https://)?(api[.])?([^/]+).*", "\\3", field("Host"))
    sprintf("git+https://%s/%s/%s.git@%s", host, field("Username"), field("Repo"), commit)
  } else if (field("Type") == "url" && nzchar(field("Subdir"))) {
    # An archive of the whole source, and not of the R package alone.
    as_address(url)
  } else if (field("Type") == "local") {
    folder <- file.path(c(Filter(nzchar, url), sub("^local::", "", field("PkgRef")))[1], "../..")
    if (file.exists(file.path(folder, "pyproject.toml"))) as_address(folder)
  } else if (nzchar(url) && nzchar(field("Sha"))) {
    paste0("git+", as_address(as_ssh(url)), "@", commit)
  } else {
    c(recorded("source.txt"), if (isTRUE(dir.exists(c(checkout, "")[1]))) as_address(checkout))[1]
  }
}

# git's short form, host:path. The path starts at the user's home, but for a forge's user, git.
as_ssh <- function(url) {
  parts <- regmatches(url, regexec("^([^/:\\\\]{2,}):(?!//)(.*)$", url, perl = TRUE))[[1]]
  if (length(parts) == 0) {
    return(url)
  }
  home <- if (grepl("^[/~]", parts[3]) || startsWith(parts[2], "git@")) "" else "~/"
  paste0("ssh://", parts[2], "/", home, sub("^/", "", parts[3]))
}

as_address <- function(source) {
  if (grepl("^[a-z+]{2,}://", source)) {
    return(source)
  }
  path <- sub("^/*", "/", normalizePath(source, "/", FALSE))
  paste0("file://", gsub("%2F", "/", gsub("%3A", ":", utils::URLencode(path, TRUE, TRUE))))
}

# reticulate has no public way to tell, short of finding or downloading a Python.
chosen_by_user <- function() {
  state <- get0(".globals", asNamespace("reticulate"))
  reticulate::py_available() || !is.null(state$required_python_version) ||
    any(nzchar(Sys.getenv(c("RETICULATE_PYTHON", "RETICULATE_PYTHON_ENV"))))
}

# In order: those suggested to reticulate, the one that installed this package, cv_install()'s
# unless it is for another commit, the shell command's, the active environment's, and the one that
# reticulate fetched in an earlier session.
known_pythons <- function() {
  command <- Sys.which("causalvar")
  made_for <- first_line(file.path(own_environment(), "package.txt"))
  pythons <- c(
    get0(".globals", asNamespace("reticulate"))$use_python_versions,
    recorded("python.txt"),
    if (is.null(made_for) || made_for == c(core_address(), "")[1]) python_in(own_environment()),
    if (nzchar(command)) file.path(dirname(command), c("python", "python.exe", "../python.exe")),
    if (nzchar(Sys.getenv("VIRTUAL_ENV"))) python_in(Sys.getenv("VIRTUAL_ENV")),
    fetched_python()
  )
  unique(pythons[file.exists(pythons)])
}

# reticulate would ask the network about its environment in every session, so a file names it,
# with what it was made for. Another commit, or a package that requires more, needs a new one.
fetched_for <- function() {
  c(package_version_text(), core_requirement(), reticulate::py_require()$packages)
}

core_requirement <- function() paste("causalvar @", core_address())

fetched_python <- function() {
  file <- own_file("fetched.txt")
  lines <- if (file.exists(file)) readLines(file, encoding = "UTF-8")
  if (length(lines) > 0 && all(fetched_for() %in% lines)) lines[1]
}

remember_fetched <- function() {
  dir.create(own_file(""), showWarnings = FALSE, recursive = TRUE)
  lines <- enc2utf8(c(reticulate::py_exe(), fetched_for()))
  # A folder that cannot be written to costs only the next session's start.
  try(writeLines(lines, own_file("fetched.txt"), useBytes = TRUE), silent = TRUE)
}

succeeds <- function(command, ..., quiet = TRUE) {
  to <- if (quiet) FALSE else ""
  status <- try(suppressWarnings(system2(command, shQuote(c(...)), to, to)), silent = TRUE)
  identical(status, 0L)
}

# One that has lost its packages, or has no shared library, must not hide the next.
use_known_python <- function() {
  code <- "import sys, importlib.util as u; sys.exit(not u.find_spec('causalvar_r'))"
  for (python in known_pythons()) {
    usable <- succeeds(python, "-c", code) &&
      !inherits(try(reticulate::use_python(python, required = TRUE), silent = TRUE), "try-error")
    if (usable) {
      return(TRUE)
    }
  }
  FALSE
}

python_gateway <- function(download = TRUE) {
  given <- getOption("causalvar.gateway")
  if (!is.null(given)) {
    return(given)
  }
  if (is.null(session$gateway)) session$gateway <- start_python(download)
  session$gateway
}

# Whether a verb would run without a download.
python_at_hand <- function() {
  is.function(tryCatch(python_gateway(download = FALSE), error = function(fault) NULL))
}

examples_can_run <- function() python_at_hand() && requireNamespace("vars", quietly = TRUE)

start_python <- function(download) {
  advice <- "Run cv_install() to set one up, or cv_doctor() to see what is wrong."
  chosen <- chosen_by_user()
  managed <- if (chosen) Sys.getenv("RETICULATE_PYTHON") == "managed" else !use_known_python()
  # An environment that reticulate is managing for another package can take ours too.
  shared <- reticulate::py_available() && isTRUE(reticulate::py_config()$ephemeral)
  fetching <- managed || (shared && !reticulate::py_module_available("causalvar_r"))
  if (fetching) {
    refused <- tolower(Sys.getenv("RETICULATE_USE_MANAGED_VENV")) %in% c("no", "false", "0")
    if (!download || refused || is.null(core_address())) {
      fail(paste("No Python with causalvar was found.", advice), "cv_setup_error")
    }
    # Otherwise reticulate would take any environment in the working folder.
    earlier <- set_variable("RETICULATE_USE_MANAGED_VENV", "yes")
    on.exit(set_variable("RETICULATE_USE_MANAGED_VENV", earlier))
    if (is.null(fetched_python())) {
      message(
        "causalvar is fetching a Python and its core, from ", core_address(), ".\n",
        "This takes a few minutes. Later sessions use the same copy, and need no network."
      )
    }
    reticulate::py_require(core_requirement(), if (!shared) ">=3.11")
    if (!chosen) use_system_python_for_uv()
  } else if (chosen) {
    advice <- paste("This Python was chosen before causalvar was loaded.", how_to_add_core())
  }
  gateway <- tryCatch(reticulate::import("causalvar_r.gateway"), error = function(fault) {
    cause <- strsplit(conditionMessage(fault), "\n")[[1]][1]
    fail(paste0("Python could not load causalvar (", cause, "). ", advice), "cv_setup_error")
  })
  if (fetching && is.null(fetched_python())) {
    remember_fetched()
    message("causalvar is ready. Each method is compiled at its first use, in up to a minute.")
  }
  # The cross-check then calls back into this R, and needs no rpy2.
  if (reticulate::py_has_attr(gateway, "hosted_by")) gateway$hosted_by(run_for_python)
  gateway$call
}

# Where uv must use the machine's Pythons, reticulate 1.46 lists them by asking itself for the one
# that it is choosing, hundreds of calls deep. Naming one that does not exist cuts that short.
use_system_python_for_uv <- function() {
  make <- get0("uv_get_or_create_env", asNamespace("reticulate"))
  settings <- Sys.getenv(c("UV_PYTHON_PREFERENCE", "UV_PYTHON_DOWNLOADS"))
  if (is.function(make) && !all(settings %in% c("", "only-managed", "automatic"))) {
    earlier <- set_variable("RETICULATE_PYTHON", tempfile())
    python <- tryCatch(
      make(), error = identity, finally = set_variable("RETICULATE_PYTHON", earlier)
    )
    if (is.character(python)) reticulate::use_python(python, required = TRUE)
  }
}

how_to_add_core <- function() {
  address <- c(core_address(), "<causalvar's source folder>")[1]
  sprintf("In it, run: python -m pip install \"%s\"; or restart R and choose none.", address)
}

set_variable <- function(name, value) {
  earlier <- Sys.getenv(name, NA)
  if (is.na(value)) Sys.unsetenv(name) else do.call(Sys.setenv, stats::setNames(list(value), name))
  earlier
}

# A function of the cross-check's scripts, on and to plain values.
run_for_python <- function(json) {
  request <- from_json(json)
  key <- paste(request$scripts, collapse = " ")
  if (is.null(session$scripts[[key]])) {
    functions <- new.env(parent = baseenv())
    for (script in request$scripts) sys.source(script, functions)
    session$scripts[[key]] <- functions
  }
  as_json(plain_node(do.call(session$scripts[[key]][[request$name]], unname(request$arguments))))
}

plain_node <- function(x) {
  if (is.list(x)) {
    list(`$` = "list", names = texts(names(x)), items = unname(lapply(x, plain_node)))
  } else if (is.character(x)) {
    unclass(texts(x[1]))
  } else if (!is.null(x)) {
    encode_vector(unname(x))
  }
}
