test_that("noise and its autocovariance have the signs of arima()", {
  expect_equal(lw_autocovariance(2, d = 0.4), c(2.0700983252963, 1.3800655501975))
  covariances <- lw_autocovariance(4, ar = c(0.5, -0.2), ma = 0.4)
  expect_equal(covariances / covariances[[1]], unname(ARMAacf(c(0.5, -0.2), 0.4, lag.max = 3)))
  expect_length(lw_simulate(1, seed = 1), 1)
})

test_that("sums and bends take their values by name", {
  sum <- lw_autocovariance(2, d = 0.4, noise = "power-law+white", parameters = c(sigma2_white = 3))
  expect_equal(sum, lw_autocovariance(2, d = 0.4) + c(3, 0))
  bend <- list(period1 = 20, change1 = -0.9)
  y <- lw_simulate(4000, d = 0.9, noise = "flexible", parameters = bend, seed = 1)
  expect_lt(acf(diff(y), plot = FALSE)$acf[2], -0.4)
  expect_error(lw_simulate(9, noise = "fgn+white", parameters = 3), "must name each")
})

test_that("the generators take vectors, infinities and shapes", {
  draws <- lw_truncated_normal(c(40, -Inf), c(Inf, -40), size = c(50, 2), seed = 1)
  expect_equal(dim(draws), c(50, 2))
  expect_near(colMeans(draws), c(40, -40), 0.1)
  expect_near(mean(lw_gig(3, 2, 0, size = 4000, seed = 1)), 3, 0.15)
  expect_identical(attributes(lw_gig(1, 1, 1, seed = 1)), NULL)
})

test_that("the transform matches its matrix, and changes to it reach the inverse", {
  x <- lw_simulate(37, seed = 1)
  w <- lw_dwt(x, "db2")
  expect_equal(as.double(w), drop(lw_wavelet_matrix(37, "db2") %*% x))
  expect_equal(lw_idwt(w), x)
  expect_equal(lw_idwt(as.double(w), "db2"), x)
  haar <- lw_dwt(c(1, 3, 5, 9), "haar")
  haar$details[[1]][] <- 0
  expect_equal(lw_idwt(haar), c(2, 2, 7, 7))
  haar$details[[1]] <- 0
  expect_refused(lw_idwt(haar), "keep its length")
})

test_that("filters, functions and variances have their known values", {
  expect_equal(lw_wavelet_filters("haar")$low, rep(sqrt(0.5), 2))
  expect_near(lw_wavelet_evaluate(0.45, "db2")$phi, 0.864805, 1e-6)
  expect_equal(lw_level_variances(2, "haar", d = 0.4), c(0.6900327751, 0.9952395795))
  expect_equal(lw_wavelet_variances(8, "haar", d = 0.4)$details[[1]], rep(0.6900327751, 4))
})

test_that("d is estimated with covariates and times", {
  x <- lw_simulate(600, seed = 2)
  y <- ts(lw_simulate(600, d = 0.3, seed = 1) + 2 * x + (1:600) / 12, 1950, frequency = 12)
  found <- lw_estimate_d(y, cbind(x = x), method = "exact", trend = "linear")
  expect_near(coef(found)[c("d", "slope", "beta[x]")], c(0.3, 1, 2), 0.12)
  expect_equal(summary(found)["d", "se"], found$se)
  expect_output(print(found), "exact likelihood")
  withr::local_pdf(NULL)
  plot(found)
  expect_true(par("ylog"))
  expect_refused(lw_estimate_d(y, "gph"), "method = \"gph\"")
})

test_that("denoising keeps the series' class and gaps, and lowers the error", {
  truth <- lw_signal("heavisine", 300)
  y <- ts(truth + lw_simulate(300, seed = 1), start = c(1990, 3), frequency = 12)
  y[10] <- NA
  smooth <- lw_denoise(y)
  expect_equal(tsp(smooth), tsp(y))
  expect_identical(which(is.na(smooth)), 10L)
  expect_lt(mean((smooth - truth)^2, na.rm = TRUE), 0.4)
  expect_equal(lw_denoise(as.vector(y)), as.vector(smooth))
})

test_that("a penalised fit works with R's generics", {
  X <- cbind(a = lw_simulate(128, seed = 1), b = lw_simulate(128, seed = 2))
  y <- 2 * X[, "a"] + lw_signal("heavisine", 128) + lw_simulate(128, sigma2 = 0.04, seed = 3)
  fit <- lw_fit_penalized(y, X)
  expect_equal(coef(fit), c(a = 2, b = 0), tolerance = 0.1)
  expect_equal(fitted(fit) + residuals(fit), y)
  withr::local_pdf(NULL)
  plot(fit)
  expect_gt(par("usr")[[2]], 127)
})

test_that("the variance test takes a series or a panel, either way up", {
  groups <- factor(rep(c("calm", "wild"), each = 200))
  test <- quietly(lw_variance_test(lw_simulate(400, seed = 1) * as.integer(groups), groups))
  expect_lt(test$p.value, 1e-4)
  expect_equal(test$variances, c(calm = 1, wild = 4), tolerance = 0.3)
  expect_gt(summary(test, level = 0.5)["wild", "lower"], summary(test)["wild", "lower"])
  withr::local_pdf(NULL)
  plot(test)
  expect_gt(par("usr")[[4]], test$variances[["wild"]])

  panel <- matrix(lw_simulate(12 * 64, seed = 1), 12) * rep(1:2, 6)
  by_row <- quietly(lw_variance_test(panel, rep(1:2, 6), seed = 1))
  expect_lt(by_row$pvalue, 0.01)
  by_column <- quietly(lw_variance_test(ts(t(panel)), rep(1:2, 6), seed = 1))
  expect_equal(by_column$variances, by_row$variances)
})

test_that("a file is read with its gaps, and serves as a series or as data", {
  data <- example_data()[-5, ]
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(data, path, row.names = FALSE)
  expect_message(table <- lw_read_table(path), "monthly")
  expect_equal(table$y, append(data$y, NA, 4))
  expect_equal(table$site, append(as.character(data$site), NA, 4))
  expect_equal(coef(quick_fit(y ~ ., table)), coef(quick_fit(y ~ x + site, data, date)))
  series <- quietly(lw_read_series(path, "y", lines = 1:61))
  expect_equal(quick_fit(series)$n_missing, 1)
  expect_equal(max(series$time), data$date[[60]])
  chosen <- quietly(lw_read_series(path, 4, where = list(site = "c")))
  expect_equal(chosen$y[!is.na(chosen$y)], data$y[data$site == "c"])
  expect_refused(lw_read_series("absent.csv"), "absent.csv")
})

test_that("the embedded records keep their dates and units", {
  expect_equal(sum(is.na(lw_mauna_loa_co2()$co2)), 59)
  expect_equal(lw_nile_flow()[[2]], as.vector(Nile) / 10) # In cubic kilometres.
  starts <- function(series) format(series[[1]][[1]], "%Y")
  records <- list(lw_arctic_sea_ice(), lw_enso_index(), lw_northern_temperature())
  expect_identical(sapply(records, starts), c("1979", "1950", "1880"))
  sst <- lw_pacific_sst()
  expect_equal(range(sst$date), as.Date(c("1950-01-01", "2010-12-01")))
  expect_equal(quick_fit(sst[1:120, ], cycles = "1y")$units, "\u00b0C")
})

test_that("many series come as columns or as the cells of an array", {
  slopes <- matrix(1:6, 2, dimnames = list(lon = c("w", "e"), lat = NULL))
  grid <- outer(slopes, 1:64) + lw_simulate(6 * 64, sigma2 = 0.01, seed = 1)
  grid[2, 3, ] <- NA
  cells <- lw_fit_many(grid, dim = 3, trend = "linear", seed = 1)
  expect_identical(cells[1:2], data.frame(lon = rep(c("w", "e"), each = 3), lat = rep(1:3, 2)))
  expect_equal(cells$slope, c(1, 3, 5, 2, 4, NA), tolerance = 0.01)
  expect_identical(cells$stands_out, c(rep(TRUE, 5), FALSE))

  table <- data.frame(date = example_data(64)$date, a = grid[1, 1, ], b = grid[2, 1, ])
  folder <- withr::local_tempdir()
  again <- function() {
    quietly(lw_fit_many(table, time = "date", trend = "linear", checkpoint = folder))
  }
  columns <- again()
  expect_identical(columns$series, c("a", "b"))
  expect_equal(columns$slope, c(12, 24), tolerance = 0.01)
  expect_identical(again(), columns)
})

test_that("many series have steps of their own, and a contrast to stand out by", {
  dates <- example_data(96)$date
  noise <- function(seed) lw_simulate(96, sigma2 = 0.01, seed = seed)
  X <- cbind(p = 10 * noise(1), q = 10 * noise(2))
  Y <- cbind(a = X[, 1] + X[, 2] + 3 * (1:96 >= 25) + noise(3), b = 2 * X[, 1] + noise(4))
  many <- function(...) lw_fit_many(Y, X, dates, trend = "linear", noise = "white", seed = 1, ...)
  table <- many(steps = list(a = dates[25]), test = c("beta[p]" = 1, "beta[q]" = -1))
  expect_equal(table[["step[2002-01-01]"]], c(3, NA), tolerance = 0.05)
  expect_near(table$test, c(0, 2), 0.1)
  expect_identical(table$stands_out, c(FALSE, TRUE))
  expect_identical(many(steps = dates[25], test = "beta[q]")$stands_out, c(TRUE, FALSE))
  expect_warning(shared <- many(steps = list(quake = dates[25])), "all series share")
  expect_near(shared[["step[2002-01-01]"]], c(3, 0), 0.2)
  expect_refused(many(steps = list(a = dates[25], z = dates[30])), "steps names 'z'")
  expect_refused(many(test = c(1, -1)), "test must name each parameter")
  found <- quietly(lw_fit_many(ts(Y, 2000, frequency = 12), X, trend = "piecewise", seed = 1))
  expect_equal(found$change_time[[1]], 2002)
})
