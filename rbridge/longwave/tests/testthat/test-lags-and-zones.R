test_that("a lag that would do nothing is refused", {
  data <- example_data()
  expect_refused(quick_fit(y ~ lag(x, 3), data), "lags")
  expect_refused(quick_fit(y ~ site + I(2 * stats::lag(ts(x), k = -1)), data), "lags")
})

test_that("a lag that moves the values is fitted", {
  data <- example_data()
  lag <- function(x, n) c(rep(NA, n), head(x, -n))
  data$y <- data$y + 7 * c(0, 0, head(data$x, -2))
  expect_near(coef(quick_fit(y ~ x + site + lag(x, 2), data))[["lag(x, 2)"]], 7, 0.2)
})

test_that("a lag reaches the rows of X from before the series starts", {
  for (frequency in c(1, 12, 52)) {
    x <- ts(lw_simulate(130, seed = 2), 2000, frequency = frequency)
    y <- window(2 * stats::lag(x, -3), time(x)[[11]], time(x)[[120]])
    y <- y + lw_simulate(110, sigma2 = 0.01, seed = 3)
    fit <- quick_fit(y, X = x, lags = c(x1 = 3), noise = "white")
    expect_false(anyNA(residuals(fit)))
    expect_near(residuals(fit), 0, 0.5)
    expect_equal(fit$given$x1, x[11:120])
    expect_refused(quick_fit(y, X = x), "cut both to the same span")
    expect_refused(lw_estimate_d(y, x), "cut both to the same span")
    expect_near(predict(fit, n.ahead = 3)$mean, 2 * x[118:120], 0.3)
    expect_refused(quick_fit(y, X = window(x, time(x)[[12]]), lags = c(x1 = 3)), "cut both")
  }
})

test_that("zones that R knows by a path or a rule are accepted", {
  y <- example_data(60)$y
  zones <- c("UTC0", "UTC+5", "<+0530>-5:30", "CET-1CEST,M3.5.0,M10.5.0/3", ":/etc/localtime")
  for (zone in zones) {
    withr::local_envvar(TZ = zone)
    for (tz in c("", zone)) {
      # Local midnights, across the end of summer time.
      time <- as.POSIXct(format(as.Date("2021-10-01") + 0:59), tz = tz)
      fit <- quick_fit(y, time = time, noise = "white")
      expect_equal(format(predict(fit, n.ahead = 1)$time, "%F %H"), "2021-11-30 00")
    }
  }
})

test_that("advice is spelt as R takes it", {
  sst <- quick_fit(lw_pacific_sst()[1:120, ])
  expect_match(sst$notes[[1]], 'cycles = "none" fits none', fixed = TRUE)
  skewed <- quick_fit(exp(lw_simulate(200, seed = 1)))$notes
  expect_match(skewed, "family = ", fixed = TRUE, all = FALSE)
})
