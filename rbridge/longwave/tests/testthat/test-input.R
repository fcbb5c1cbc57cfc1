test_that("an integer NA is one gap, and gives the fit of the same doubles", {
  y <- as.integer(round(10 * lw_simulate(100, d = 0.2, seed = 1)))
  y[40] <- NA
  fit <- quick_fit(y)
  expect_equal(c(fit$n_observed, fit$n_missing), c(99, 1))
  expect_identical(fit$draws, quick_fit(as.double(y))$draws)
  expect_identical(fit$draws, quick_fit(y ~ 1)$draws)
  expect_refused(quick_fit(y, time = c(NA, 2:100)), "time is missing")
  expect_refused(quick_fit(y, draws = NA_integer_), "draws must be a whole number, not NA")
})

test_that("counts may be doubles, and options single or several", {
  y <- lw_simulate(100, seed = 1)
  expect_equal(dim(quick_fit(y, draws = 500)$draws$d), c(2, 500))
  expect_true("amplitude[12]" %in% names(coef(quick_fit(y, cycles = 12))))
  expect_true(all(c("amplitude[12]", "phase[6]") %in% names(coef(quick_fit(y, cycles = c(12, 6))))))
  expect_refused(quick_fit(y, draws = 500.5), "draws must be a whole number, not 500.5")
  expect_refused(quick_fit(y, draws = c(100, 200)), "draws must be a whole number")
  expect_refused(quick_fit(y, select = NA), "select must be TRUE or FALSE")
})

test_that("bad input gets one sentence, with nothing of Python's", {
  data <- example_data()
  error <- expect_refused(longwave(rep(5, 100)), "^y is constant at 5; pass a series that varies.$")
  expect_null(conditionCall(error))
  expect_refused(longwave(1), "too short")
  expect_refused(longwave(data$why), "is NULL")
  expect_refused(longwave(Nile, X = 1:3), "X has 3 rows")
  expect_refused(lw_trend(data), "result of longwave")
  expect_refused(longwave(numeric()), "too short")
  expect_refused(longwave(c(data$y, Inf)), "infinite in row 121")
  expect_refused(longwave(data$y + 1i), "not complex")
  expect_refused(longwave(data$site), "categories")
  expect_refused(longwave(data), "one series, but it has 4 columns")
  expect_refused(longwave(data$y, data["x"]), "pass covariates as X")
  expect_refused(longwave(y ~ x, data, nosie = "white"), "no option nosie; did you mean noise")
  expect_refused(longwave(y ~ x, data, time = "day"), "no column 'day'")
  expect_refused(longwave(y ~ x, data, time = 1:5), "5 values for 120 rows")
  expect_refused(longwave(~x, data), "series on its left")
  expect_refused(longwave(y ~ x - 1, data), "intercept")
  expect_refused(longwave(y ~ x + I(2 * x), data), "'x' and 'I\\(2 \\* x\\)' are collinear")
  data$x <- replace(format(data$x), 1, "n/a")
  expect_refused(longwave(y ~ x, data), "Column 'x' has 'n/a' among its numbers in row 1")
})

test_that("a fit's warnings are R warnings", {
  y <- ts(5 * sin(2 * pi * (1:240) / 12) + lw_simulate(240, seed = 1), 2000, frequency = 12)
  caught <- capture_warnings(fit <- longwave(y, trend = "linear", cycles = "none", seed = 1))
  expect_match(caught, 'annual cycle.* cycles = c\\("1y"\\)[.]$', all = FALSE)
  expect_identical(caught, fit$warnings)
})

test_that("every kind of time gives the slope per year, and comes back as it went in", {
  data <- example_data()
  y <- 2 * (1:120) / 12 + lw_simulate(120, sigma2 = 0.01, seed = 1)
  years <- 2000 + (0:119) / 12
  kinds <- list(
    data$date, as.POSIXct(format(data$date), tz = "Europe/Paris"), zoo::as.yearmon(years), years
  )
  for (time in kinds) {
    for (fit in list(quick_fit(y, time = time), quick_fit(zoo::zoo(y, time)))) {
      expect_near(coef(fit)[["slope"]], 2, 0.03)
      expect_equal(fit$time_unit, "year")
      expect_equal(lw_trend(fit)$time, time)
    }
  }
  monthly <- ts(y, start = 2000, frequency = 12)
  fits <- list(quick_fit(monthly), quick_fit(monthly ~ 1), quick_fit(y, time = time(monthly)))
  for (fit in fits) {
    expect_near(coef(fit)[["slope"]], 2, 0.03)
    expect_equal(predict(fit, n.ahead = 2)$time, 2010 + 0:1 / 12)
  }
  expect_equal(lw_trend(quick_fit(y, time = format(data$date)))$time, data$date)
  expect_near(coef(quick_fit(y, time = as.POSIXlt(data$date)))[["slope"]], 2, 0.03)
  quarters <- zoo::as.yearqtr(622 + (0:119) / 4)
  expect_equal(predict(quick_fit(zoo::zoo(y, quarters)))$time, zoo::as.yearqtr(652))
})

test_that("hours stay evenly spaced when the clocks change", {
  time <- as.POSIXct("2021-10-29", tz = "Europe/London") + 3600 * 0:99
  fit <- quick_fit(lw_simulate(100, seed = 1), time = time)
  expect_equal(fit$n_missing, 0)
  expect_equal(predict(fit)$time, time[100] + 3600)
})

test_that("a step starts at the time given, and rows count from 0 with a reminder", {
  y <- 10 * (1:100 >= 61) + lw_simulate(100, sigma2 = 0.01, seed = 1)
  dates <- as.Date("2000-01-01") + 0:99
  for (fit in list(quick_fit(y, steps = 60), quick_fit(y, time = dates, steps = dates[61]))) {
    expect_near(residuals(fit), 0, 0.5)
  }
  expect_message(suppressWarnings(longwave(y, steps = 60, trend = "constant")), "element k \\+ 1")
})

test_that("covariates with other times than the series are refused", {
  y <- ts(lw_simulate(60, seed = 1), start = 1950)
  x <- lw_simulate(60, seed = 2)
  expect_identical(quick_fit(y, X = ts(x, start = 1950))$draws, quick_fit(y, X = x)$draws)
  expect_refused(quick_fit(y, X = ts(x, start = 1951)), "times of X differ")
})

test_that("set.seed makes results repeatable, and a given seed leaves R's generator alone", {
  y <- lw_simulate(64, seed = 1)
  draws <- function(seed) withr::with_seed(seed, quick_fit(y, seed = NULL)$draws)
  expect_identical(draws(1), draws(1))
  expect_false(identical(draws(1), draws(2)))
  withr::local_seed(1)
  before <- .Random.seed
  quick_fit(y)
  expect_identical(.Random.seed, before)
  expect_false(identical(lw_simulate(5), lw_simulate(5)))
})
