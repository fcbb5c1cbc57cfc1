# Whether a short simulated series earns a warning is tested in Python.
quietly <- function(code) suppressMessages(suppressWarnings(code, classes = "longwave_warning"))

quick_fit <- function(...) {
  call <- match.call()
  call[[1]] <- quote(longwave)
  defaults <- list(trend = "linear", chains = 2, draws = 200, seed = 1)
  for (name in setdiff(names(defaults), names(call))) call[[name]] <- defaults[[name]]
  frame <- parent.frame()
  quietly(eval(call, frame))
}

example_data <- function(n = 120) {
  withr::local_seed(1)
  data <- data.frame(
    date = seq(as.Date("2000-01-01"), by = "month", length.out = n),
    x = rnorm(n),
    site = factor(sample(c("a", "b", "c"), n, replace = TRUE))
  )
  data$y <- 2 * (seq_len(n) / 12) + 3 * data$x + 5 * (data$site == "c") + rnorm(n, sd = 0.3)
  data
}

page_of <- function(fit, ...) {
  path <- lw_to_html(fit, withr::local_tempfile(fileext = ".html"), ...)
  paste(readLines(path, encoding = "UTF-8"), collapse = "\n")
}

expect_near <- function(object, expected, within) {
  expect_lt(max(abs(as.double(object) - as.double(expected))), within)
}

expect_refused <- function(code, pattern) expect_error(code, pattern, class = "longwave_error")

# The output of `code` in a new R process, where the package is attached.
in_new_r <- function(code, env = character()) {
  script <- withr::local_tempfile(lines = c("library(longwave)", code))
  withr::local_envvar(c(R_TESTS = NA, R_SESSION_INITIALIZED = NA, env))
  rscript <- file.path(R.home("bin"), "Rscript")
  suppressWarnings(system2(rscript, shQuote(script), stdout = TRUE, stderr = TRUE))
}

python_path <- function() {
  lw_autocovariance(1)
  reticulate::py_exe()
}
