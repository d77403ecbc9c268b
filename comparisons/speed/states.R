# tsDyn's CPU seconds for a search, and for generalised responses with so many pairs of paths.
seconds <- function(spec) {
  suppressMessages(loadNamespace("tsDyn"))
  y <- spec$y
  colnames(y) <- c("z", "y")
  cpu <- function(work) sum(system.time(work)[c("user.self", "sys.self")])
  search <- function() tsDyn::TVAR(y, 2, thDelay = 1, mTh = 1, trim = 0.1, trace = FALSE)
  fit <- search()
  list(
    search = stats::median(replicate(7, cpu(search()))),
    paths = cpu(tsDyn::GIRF(fit, n.ahead = spec$horizon, n.hist = 10, n.shock = 2, R = 25)),
    pairs = 10 * 2 * 25
  )
}
