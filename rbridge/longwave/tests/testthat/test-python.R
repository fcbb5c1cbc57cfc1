test_that("a Python without longwave gets one sentence on how to get one", {
  output <- in_new_r(
    "tryCatch(lw_simulate(3), longwave_no_python = function(e) cat(conditionMessage(e)))",
    env = c(RETICULATE_PYTHON = file.path(tempdir(), "absent"))
  )
  expect_length(output, 1)
  expect_match(output, "does not have longwave; run `Rscript rbridge/install.R`", fixed = TRUE)
})

test_that("a Python on the path is found, past an active environment that lacks longwave", {
  bare <- withr::local_tempdir()
  system2(python_path(), c("-m", "venv", "--without-pip", shQuote(bare)))
  output <- in_new_r(
    "cat(lw_autocovariance(1, sigma2 = 2))",
    env = c(
      RETICULATE_PYTHON = NA, VIRTUAL_ENV = bare, WORKON_HOME = file.path(bare, "none"),
      PATH = paste(dirname(python_path()), Sys.getenv("PATH"), sep = .Platform$path.sep)
    )
  )
  expect_identical(output, "2")
})

test_that("a Python with another release of longwave is refused", {
  python_path()
  module <- reticulate::import("longwave")
  before <- module$`__version__`
  withr::defer(module$`__version__` <- before)
  module$`__version__` <- "0.0.1"
  session$bridge <- NULL
  expect_refused(lw_autocovariance(1), "its Python has 0.0.1; run")
})
