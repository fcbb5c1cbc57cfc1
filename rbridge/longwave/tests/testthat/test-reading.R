written <- function(lines) withr::local_tempfile(lines = lines, .local_envir = parent.frame())

test_that("a file's events give the fit that Python makes of it", {
  withr::local_seed(1)
  path <- written(c(
    "# sampling period 1.0", "# offset 50284.0 antenna", "# break 50230.0", "# log 50284.0 10.0",
    sprintf("%.1f %.3f", 50200 + 0:119, 5 * (0:119 >= 84) + rnorm(120, sd = 0.1))
  ))
  series <- quietly(lw_read_series(path))
  python <- reticulate::import("longwave", convert = FALSE)
  options <- list(trend = "linear", noise = "white", chains = 2L, draws = 200L, seed = 1L)
  expected <- do.call(python$fit, c(python$read_series(path), options))$draws
  expected <- vapply(reticulate::py_to_r(expected), mean, 0)
  expect_true(all(c("step[50284]", "bend[50230]", "decay[50284]") %in% names(expected)))
  fits <- list(
    quick_fit(series, noise = "white"),
    quick_fit(subset(series, TRUE), noise = "white"),
    quick_fit(series, time = series$time, noise = "white"),
    quick_fit(`column 2` ~ 1, series, time = time, noise = "white")
  )
  for (fit in fits) expect_equal(vapply(fit$draws, mean, 0), expected)
  expect_match(fits[[1]]$notes, "offsets at 50284", all = FALSE)
  many <- quietly(do.call(lw_fit_many, c(list(series), options)))
  expect_equal(unlist(many[names(expected)]), expected)
  expect_false("step[50284]" %in% names(quick_fit(series, steps = "none")$draws))
})
