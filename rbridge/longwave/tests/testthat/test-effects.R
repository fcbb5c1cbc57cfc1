test_that("s(x) is a curved effect, which predicts and draws", {
  withr::local_seed(1)
  data <- data.frame(x = stats::runif(150, -2, 2), wind = stats::runif(150, 0, 360))
  data$y <- 3 * data$x^2 + 2 * cos(data$wind * pi / 180) + stats::rnorm(150)
  fit <- quietly(longwave(
    y ~ s(x) + s(wind, bs = "cc"), data,
    trend = "constant", noise = "white", draws = 100, seed = 1
  ))
  expect_equal(lw_effect(fit, "x", at = c(-1.5, 1.5), baseline = 0)$mean, c(6.75, 6.75), tolerance = 0.1)
  expect_equal(lw_effect(fit, "wind", at = 360, baseline = 180)$mean, 4, tolerance = 0.15)
  ahead <- predict(fit, data.frame(x = c(0, 1.5), wind = 90))
  expect_equal(diff(ahead$mean), 6.75, tolerance = 0.1)
  expect_identical(lw_contributions(fit)$part, c("trend", "x", "wind", "total"))
  expect_named(lw_effect(fit, "x", by = "time"), c("time", "mean", "lower", "upper"))
  withr::local_pdf(NULL)
  expect_identical(lw_plot_effect(fit, "x"), lw_effect(fit, "x"))
})

test_that("smooths that are not supported are refused", {
  data <- example_data()
  expect_error(longwave(y ~ s(x, k = 5), data), "takes one covariate")
  expect_error(longwave(y ~ s(x):x, data), "term of its own")
})

test_that("a cycle can be said to change", {
  fit <- quietly(longwave(co2, cycles = c("1y" = "changing"), draws = 100, seed = 1))
  amplitude <- lw_cycle(fit)$mean
  expect_gt(amplitude[[length(amplitude)]], amplitude[[1]])
  expect_identical(lw_seasonal_slopes(fit)$month, month.name)
  withr::local_pdf(NULL)
  expect_identical(lw_plot_cycle(fit)$mean, amplitude)
})
