data <- example_data()

test_that("factors, interactions and transformations follow lm()", {
  fit <- quick_fit(y ~ x * site, data, time = date)
  expected <- coef(lm(y ~ x * site + date, data))[-1]
  expected <- expected[names(expected) != "date"]
  expect_near(coef(fit)[names(expected)], expected, 0.05)
  expect_near(coef(fit)[["slope"]], 2, 0.05)
})

test_that("time and sigma may name columns, which a dot then leaves out", {
  data$error <- 0.1
  expected <- quick_fit(y ~ x + site, data, time = data$date, sigma = 0.1)$draws
  expect_identical(quick_fit(y ~ ., data, time = date, sigma = error)$draws, expected)
  expect_identical(quick_fit(y ~ ., data, time = "date", sigma = "error")$draws, expected)
  expect_identical(quick_fit(y ~ ., data, time = data$date, sigma = data$error)$draws, expected)
  wrapped <- function(table, when) quick_fit(y ~ x + site, table, time = when, sigma = 0.1)
  expect_identical(wrapped(data, data$date)$draws, expected)
})

test_that("a row that lacks a covariate is a gap, and is named", {
  holed <- data
  holed$x[30] <- NA
  caught <- capture_warnings(fit <- longwave(y ~ x + site, holed, date, trend = "linear", seed = 1))
  expect_match(caught[[1]], "x is NA in row 30")
  expect_equal(c(fit$n_observed, fit$n_missing), c(119, 1))
  expect_identical(which(is.na(residuals(fit))), 30L)
})

test_that("dates that are not used as the time are pointed out", {
  expect_message(suppressWarnings(longwave(y ~ x, data, trend = "linear")), "pass time = date")
})

test_that("data may be a list with parts of other lengths", {
  listed <- quick_fit(y ~ x, list(y = data$y, x = data$x, other = 1:7))
  expect_identical(listed$draws, quick_fit(y ~ x, data)$draws)
})

test_that("levels that are never observed are dropped", {
  data$y[data$site == "b"] <- NA
  expect_identical(quick_fit(y ~ x + site, data)$covariates, c("x", "sitec"))
})

test_that("fitted values and residuals follow the rows, absent or shuffled", {
  rows <- withr::with_seed(1, sample(setdiff(1:120, 40:49)))
  fit <- quick_fit(y ~ x + site, data[rows, ], time = date)
  expect_equal(fit$n_missing, 10)
  expect_near(fitted(fit) + residuals(fit), data$y[rows], 1e-4)
  expect_near(residuals(fit), 0, 1.2)
  expect_equal(lw_trend(fit)$time, data$date)
})

test_that("a ts or zoo matrix gives its times, and gets its class back", {
  table <- ts(data[c("y", "x")], start = 2000, frequency = 12)
  expected <- quick_fit(y ~ x, data, time = date)
  fit <- quick_fit(y ~ x, table)
  expect_identical(fit$draws, expected$draws)
  expect_equal(fitted(fit), ts(fitted(expected), start = 2000, frequency = 12))
  fit <- quick_fit(y ~ x, zoo::zoo(data[c("y", "x")], data$date))
  expect_equal(residuals(fit), zoo::zoo(residuals(expected), data$date))
})

test_that("predict codes factors and bases as the fit did", {
  fit <- quick_fit(y ~ poly(x, 2) + site, data, time = date)
  future <- predict(fit, data.frame(x = c(0, 1, 1), site = c("c", "c", "a")))
  expect_near(future$mean, 2 * (121:123) / 12 + c(5, 8, 3), 0.5)
  expect_equal(future$time, as.Date(c("2010-01-01", "2010-02-01", "2010-03-01")))
  expect_near(predict(fit, list(x = 0, site = factor("c")))$mean, future$mean[[1]], 0.05)
  expect_refused(predict(fit, n.ahead = 2), "newdata must give x, site")
  expect_refused(predict(fit, data.frame(x = 0, site = "z")), "new level z")
  expect_refused(predict(fit, data.frame(x = 0, site = "a"), n.ahead = 2), "1 rows")
  expect_equal(predict(fit, data[1:3, ])$mean, unname(fitted(fit)[1:3]))
  expect_refused(predict(fit, h = 3), "no option h")
  expect_refused(predict(fit, n.ahead = 1.5), "n.ahead must be a whole number")
  expect_equal(nrow(predict(fit, data.frame(date = future$time, x = 0, site = "a"))), 3)
})

test_that("covariates given as X may be a vector, a matrix or a table with factors", {
  fit <- quick_fit(data$y, time = data$date, X = data[c("x", "site")])
  expect_near(coef(fit)[["site=c"]], 5, 0.3)
  expect_near(predict(fit, data.frame(site = "c", x = 1))$mean, 2 * 121 / 12 + 8, 0.5)
  y <- data$y - 5 * (data$site == "c")
  for (X in list(data$x, cbind(data$x))) {
    expect_near(predict(quick_fit(y, X = X), 1)$mean, 2 * 121 / 12 + 3, 0.5)
  }
})

test_that("an offset is taken out, and put back in fitted values and forecasts", {
  fit <- quick_fit(y ~ site + offset(3 * x), data)
  expect_near(fitted(fit), data$y, 1.2)
  expect_near(predict(fit, data.frame(site = "a", x = 10))$mean, 2 * 121 / 12 + 30, 0.5)
})

test_that("a covariate called d does not hide the memory parameter", {
  data$d <- data$x
  found <- coef(quick_fit(y ~ d + site, data))
  expect_near(found[["beta[d]"]], 3, 0.1)
  expect_lt(found[["d"]], 0.5)
})

test_that("selection finds the true covariates, and force_in takes a whole factor", {
  data$other <- lw_simulate(120, seed = 5)
  fit <- quick_fit(y ~ x + other + site, data, select = TRUE, force_in = "site")
  expect_equal(round(lw_inclusion(fit)), c(x = 1, other = 0, siteb = 1, sitec = 1))
  expect_identical(lw_top_models(fit, 1)$covariates, list(c("x", "siteb", "sitec")))
  withr::local_pdf(NULL)
  expect_identical(lw_plot_inclusion(fit), lw_inclusion(fit))
  expect_refused(lw_inclusion(quick_fit(y ~ x, data)), "select = TRUE")
})
