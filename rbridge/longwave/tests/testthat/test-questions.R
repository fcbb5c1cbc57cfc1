dates <- seq(as.Date("2000-01-01"), by = "month", length.out = 240)
years <- (0:239) / 12
noise <- lw_simulate(240, sigma2 = 0.04, seed = 1)
y <- years + 4 * (years >= 5) + 2 * pmax(years - 12, 0) + noise
fit <- quick_fit(y, time = dates, trend = "piecewise", draws = 400)

test_that("changes are dated in the class of the series' times", {
  changes <- lw_changes(fit)
  expect_identical(changes$kind, c("jump", "bend"))
  expect_s3_class(changes$latest, "Date")
  expect_near(changes$time, as.Date(c("2005-01-01", "2012-01-01")), 70)
  expect_true(all(changes$lower < c(4, 2) & c(4, 2) < changes$upper))
  monthly <- quick_fit(ts(y, 2000, frequency = 12), trend = "piecewise")
  expect_equal(lw_changes(monthly)$earliest[[1]], 2005)
  many <- quietly(lw_fit_many(ts(cbind(y), 2000, frequency = 12), trend = "piecewise", draws = 100))
  expect_near(many[paste0("change_", c("time", "earliest", "latest"))], 2008.5, 4.5)
  none <- lw_changes(quick_fit(noise, time = dates, trend = "piecewise"))
  expect_identical(none, changes[0, ])
  expect_refused(lw_changes(fit, 2), "min_probability")
})

test_that("rates, quickenings and anomalies are those of the truth", {
  rate <- lw_rate(fit, window = "2y")
  expect_equal(rate$time, dates)
  expect_near(rate$mean[c(61, 200)], c(1, 3), 0.1)
  quickening <- lw_quickening(fit, as.Date("2012-01-01"))
  expect_near(quickening$change, 2, 0.1)
  expect_equal(quickening$p_faster, 1)
  for (baseline in list(dates[c(1, 24)], c("2000-01", "2001-12"), c(2000, 2001.95))) {
    expect_near(mean(lw_trend(fit, baseline = baseline)$mean[1:24]), 0, 1e-5)
  }
  expect_refused(lw_trend(fit, baseline = 2000), "such as c\\(1951, 1980\\)")
  slow <- lw_time_to_detect(fit, slope = 0.01)
  expect_gt(slow$length, lw_time_to_detect(fit, slope = 0.1)$upper)
})

test_that("paths agree with their summaries, and give the time of crossing", {
  paths <- lw_trend_draws(fit)
  expect_equal(paths$time, dates)
  expect_near(rowMeans(paths[-1]), lw_trend(fit)$mean, 0.02)
  ahead <- lw_forecast_draws(fit, n.ahead = 3)
  expect_equal(ahead$time, predict(fit, n.ahead = 3)$time)
  expect_near(rowMeans(ahead[-1]), predict(fit, n.ahead = 3)$mean, 0.05)
  expect_lt(sd(lw_forecast_draws(fit, noise = FALSE)[-1]), sd(ahead[1, -1]))
  passing <- lw_crossing(fit, 25)
  expect_s3_class(passing$time, "Date")
  expect_near(passing$time, as.Date("2015-01-01"), 40)
  never <- lw_crossing(fit, 1e6, baseline = dates[c(1, 12)], horizon = 12)
  expect_true(is.na(never$time) && never$probability == 0)
  timed <- quick_fit(noise, time = as.difftime(1:240, units = "mins"))
  expect_identical(lw_crossing(timed, 1e6)$time, as.difftime(NA_real_, units = "mins"))
})

test_that("the noise is described by period, by time and by component", {
  expect_near(lw_spectrum(fit)[1, c("period", "mean")], c(1 / 6, 0.04), 0.015)
  expect_near(lw_noise_level(fit)$mean, 0.2, 0.04)
  white <- quick_fit(noise, noise = "white", units = "mm")
  expect_equal(
    lw_noise_amplitudes(white)[c("component", "mean", "units")],
    data.frame(component = "white", mean = sigma(white), units = "mm")
  )
})

test_that("evident cycles are fitted and noted, unless none are asked for", {
  seasonal <- ts(noise + 2 * sinpi(2 * years), 2000, frequency = 12)
  found <- quick_fit(seasonal)
  expect_near(coef(found)[["amplitude[1y]"]], 2, 0.1)
  expect_match(found$notes, "cycle", all = FALSE)
  expect_output(print(summary(found)), "Note: ")
  for (none in list("none", character(), numeric(), list())) {
    expect_false("amplitude[1y]" %in% names(coef(quick_fit(seasonal, cycles = none, draws = 8))))
  }
})

test_that("logarithms, curves, bends, decays and lags reach the model", {
  growth <- quick_fit(exp(0.1 * years + noise / 10), time = dates, transform = "log")
  expect_near(coef(growth)[["slope"]], 0.1, 0.002)
  expect_near(fitted(growth) / exp(0.1 * years), 1, 0.02)
  withr::local_pdf(NULL)
  plot(growth)
  expect_true(par("ylog"))
  curved <- quick_fit(years^2 + noise, time = dates, trend = "quadratic")
  expect_near(coef(curved)[["acceleration"]], 2, 0.01)
  shaped <- quick_fit(
    noise + 2 * pmax(years - 5, 0) + 3 * log1p(pmax(years - 12, 0)),
    time = dates, bends = dates[61], decays = "2012-01"
  )
  expect_near(coef(shaped)[c("bend[2005-01-01]", "decay[2012-01]")], c(2, 3), 0.4)

  x <- lw_simulate(243, seed = 2)
  data <- data.frame(date = dates, x = x[-(1:3)], y = 2 * x[1:240] + noise)
  lagged <- quick_fit(y ~ x, data, date, lags = list(x = c(0, 6)))
  expect_near(coef(lagged)[c("x", "lag[x]")], c(2, 3), 0.05)
  expect_near(predict(lagged, data.frame(x = 0))$mean, 2 * x[[241]], 0.2)
  expect_near(coef(quick_fit(y ~ x, data, date, lags = c(x = 3)))[["x"]], 2, 0.05)
  expect_refused(quick_fit(y ~ x, data, date, lags = 3), "lags must name each covariate")
  expect_refused(predict(lagged, data.frame(x = 0), time = "2021-01"), "after a lag")
})

test_that("each panel of a figure spans what it shows, and the layout is put back", {
  withr::local_pdf(NULL)
  spans_of <- function(figure) {
    spans <- list()
    note_span <- function() spans[[length(spans) + 1]] <<- par("usr")
    setHook("before.plot.new", note_span)
    on.exit(setHook("before.plot.new", NULL, "replace"))
    force(figure)
    note_span()
    spans[-1]
  }
  before <- par(c("mfrow", "mar", "cex"))
  changes <- spans_of(expect_identical(lw_plot_changes(fit), lw_changes(fit)))
  expect_length(changes, 3)
  expect_gt(changes[[1]][[4]], max(y))
  expect_equal(changes[[3]][1:2], changes[[1]][1:2])
  expect_near(changes[[2]][3:4], c(-1, 1), 0.2)
  rate <- spans_of(expect_identical(lw_plot_rate(fit, "2y", main = "A title"), lw_rate(fit, "2y")))
  expect_true(rate[[2]][[3]] < 0 && rate[[2]][[4]] > 3 && rate[[2]][[4]] < 6)
  noise <- spans_of(lw_plot_spectrum(fit))
  expect_gt(10^noise[[1]][[2]], 20)
  expect_near(noise[[2]][[4]], 0.3, 0.12)
  expect_identical(par(names(before)), before)
})

test_that("the page holds the finding, and a call that repeats the fit", {
  first <- withr::with_seed(1, quietly(longwave(noise, trend = "linear", draws = 50)))
  page <- page_of(first)
  expect_match(page, first$finding, fixed = TRUE)
  call <- str2lang(regmatches(page, regexpr("(?s)(?<=<pre>).*(?=</pre>)", page, perl = TRUE)))
  expect_identical(quietly(eval(call))$draws, first$draws)
  expect_refused(lw_to_html(first, tempdir()), "is a folder")
})
