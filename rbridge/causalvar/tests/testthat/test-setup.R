test_that("the core's address is that of the package's own commit", {
  address <- function(...) core_address(list(..., RemoteSha = "abc"))
  expect_identical(address(RemoteType = "xgit", RemoteUrl = "file:///a/b"), "git+file:///a/b@abc")
  expect_identical(
    address(RemoteUrl = "git@host.example:a/b.git"), "git+ssh://git@host.example/a/b.git@abc"
  )
  expect_identical(
    address(
      RemoteType = "github", RemoteHost = "api.github.com", RemoteUsername = "a", RemoteRepo = "b"
    ),
    "https://github.com/a/b/archive/abc.zip"
  )
  at <- function(url) address(RemoteUrl = url)
  expect_identical(at("me@host.example:b.git"), "git+ssh://me@host.example/~/b.git@abc")
  expect_identical(at("host.example:/a/b.git"), "git+ssh://host.example/a/b.git@abc")
  on <- function(type, host) {
    address(RemoteType = type, RemoteHost = host, RemoteUsername = "a", RemoteRepo = "b")
  }
  expect_identical(on("gitlab", "host.example"), "git+https://host.example/a/b.git@abc")
  expect_identical(on("bitbucket", "api.host.example/2.0"), "git+https://host.example/a/b.git@abc")
  archive <- "https://host.example/b.tar.gz"
  expect_identical(address(RemoteType = "url", RemoteUrl = archive, RemoteSubdir = "r"), archive)
  by_pak <- list(RemoteUrl = "https://host.example/b", RemoteRef = "causalvar", RemoteSha = "0.1.0")
  expect_identical(core_address(by_pak), "git+https://host.example/b@HEAD")
  expect_identical(as_address("/no such/folder"), "file:///no%20such/folder")
})

test_that("the doctor runs the cross-check, and never fails itself", {
  expect_output(expect_true(cv_doctor()), "Cross-check: works")
  local_mocked_bindings(python_gateway = function(...) stop("the library is broken"))
  expect_output(expect_false(cv_doctor()), "the library is broken")
})

test_that("a failed installation leaves the environment in use alone", {
  earlier <- set_variable("R_USER_DATA_DIR", tempfile())
  on.exit(set_variable("R_USER_DATA_DIR", earlier))
  dir.create(own_environment(), recursive = TRUE)
  expect_error(
    cv_install(".", "no-such-python"), "'no-such-python' is not", class = "cv_setup_error"
  )
  expect_identical(list.files(dirname(own_environment())), "python")
})

test_that("a fetched Python serves later sessions, but only for the same commit", {
  earlier <- set_variable("R_USER_DATA_DIR", tempfile())
  on.exit(set_variable("R_USER_DATA_DIR", earlier))
  local_mocked_bindings(core_address = function() "git+file:///a@abc")
  expect_null(fetched_python())
  remember_fetched()
  expect_identical(fetched_python(), reticulate::py_exe())
  local_mocked_bindings(core_address = function() "git+file:///a@def")
  expect_null(fetched_python())
})
