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

limited_file <- function() {
  withr::local_seed(1)
  value <- round(exp(rnorm(60)), 2)
  dates <- seq(as.Date("2000-01-01"), by = "month", length.out = 60)
  c("date,conc,flow", paste(dates, ifelse(value < 0.5, "<0.5", value), 1:60 %% 7 + 1, sep = ","))
}

# The signs that a call hands to the model, for its first series.
arriving <- function(code) {
  python_path()
  spy <- reticulate::py_run_string(paste(
    "from unittest import mock", "from longwave._data.series import Rows",
    "patch = mock.patch.object(Rows, 'series', side_effect=KeyError('arrived'))",
    "def signs(calls): return calls.call_args_list[0].kwargs['censored'].tolist()",
    sep = "\n"
  ), local = TRUE, convert = FALSE)
  calls <- spy$patch$start()
  withr::defer(spy$patch$stop())
  expect_refused(quietly(code), "arrived")
  unlist(reticulate::py_to_r(spy$signs(calls)))
}

test_that("detection limits survive subsets, arithmetic and saving", {
  lines <- limited_file()
  signs <- -grepl("<", lines[-1])
  data <- unserialize(serialize(quietly(lw_read_table(written(lines))), NULL))
  expect_equal(startsWith(format(data$conc), "<"), signs < 0)
  expect_equal(arriving(longwave(quietly(lw_read_series(written(lines))))), signs)
  expect_equal(arriving(longwave(log(1000 * conc) ~ flow, data)), signs)
  expect_equal(arriving(longwave(conc * flow ~ 1, data[60:1, ])), rev(signs))
  expect_equal(arriving(longwave(-conc ~ 1, subset(data, flow > 1))), -signs[data$flow > 1])
  expect_equal(arriving(longwave(conc ~ 1, rbind(data[1:20, ], data[21:60, ]))), signs)
  expect_equal(arriving(longwave(data$conc, time = data$time)), signs)
  expect_equal(arriving(lw_fit_many(data, threads = 1)), signs)
  expect_refused(longwave(flow ~ conc, data), "holds detection limits")
  expect_refused(lw_denoise(data$conc), "holds detection limits")
  expect_refused(cumsum(data$conc), "no limit")
})

test_that("flags may be a vector or a column", {
  data <- example_data()
  data$remark <- rep(c("<", "", ">", NA), 30)
  signs <- rep(c(-1, 0, 1, 0), 30)
  expect_equal(arriving(longwave(y ~ x, data, date, censored = remark)), signs)
  expect_equal(arriving(longwave(y ~ x, data, date, censored = "remark")), signs)
  expect_equal(arriving(longwave(data$y, censored = signs < 0)), pmin(signs, 0))
  expect_equal(arriving(longwave(y ~ x, data, date, censored = remark, subset = 3:90)), signs[3:90])
  Y <- cbind(data$y, data$x)
  expect_equal(arriving(lw_fit_many(Y, censored = cbind(data$remark, ""), threads = 1)), signs)
})

test_that("yearly indices are read, and say what they are", {
  days <- seq(as.Date("1990-10-01"), as.Date("1993-09-30"), by = "day")
  path <- written(c("date,y", paste(days, seq_along(days) %% 400, sep = ",")))
  series <- quietly(lw_read_series(path, every = "1y", stat = "max", year_start = 10))
  expect_equal(series$y, c(365, 399, 399))
  expect_equal(attr(series, "about")$stat, "max")
})
