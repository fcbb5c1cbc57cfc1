data <- example_data()
fit <- quick_fit(y ~ x + site, data, time = date, trend = "wavelet")

test_that("the summaries are those of the draws", {
  draws <- as.matrix(fit)
  expect_equal(unname(coef(fit)), unname(colMeans(draws)))
  expect_equal(sqrt(diag(vcov(fit))), coef(summary(fit))[, "sd"], tolerance = 0.01)
  limits <- confint(fit, "x", level = 0.8)
  expect_identical(dimnames(limits), list("x", c("10 %", "90 %")))
  expect_equal(c(limits), quantile(draws[, "beta[x]"], c(0.1, 0.9), names = FALSE))
  expect_refused(confint(fit, "z"), "parm must be among")
  expect_refused(confint(fit, level = 95), "level must lie between 0 and 1")
  expect_equal(nobs(fit), 120)
  expect_output(print(fit), fit$finding, fixed = TRUE)
  expect_output(print(summary(fit, level = 0.9)), "90% intervals and the slope per year")
})

test_that("the posterior package sees the chains", {
  draws <- posterior::as_draws_df(fit)
  expect_equal(draws$d[draws$.chain == 2], fit$draws$d[2, ])
  expect_equal(
    as.double(posterior::summarise_draws(fit, "ess_bulk")$ess_bulk), fit$parameters$ess_bulk,
    tolerance = 0.05
  )
})

test_that("slopes take dates, and bands widen with the level", {
  expect_near(mean(lw_slope(fit, as.Date("2002-01-01"), "2008-12")), 2, 0.1)
  width <- function(...) with(lw_trend(fit, ...), mean(upper - lower))
  expect_lt(width(0.5), width(0.95))
  expect_lt(width(0.95), width(0.95, simultaneous = TRUE))
})

test_that("update refits with the call's own data", {
  expect_identical(quietly(update(fit, . ~ . - site))$covariates, "x")
})

test_that("a fit survives saveRDS and a new R process", {
  folder <- withr::local_tempdir()
  saveRDS(fit, file.path(folder, "fit.rds"))
  use <- quote(list(
    predict(fit, data.frame(x = 1:2, site = "b")), confint(fit, level = 0.9), residuals(fit)
  ))
  output <- in_new_r(c(
    sprintf("setwd(%s); fit <- readRDS('fit.rds')", deparse(folder)),
    "invisible(list(coef(fit), summary(fit), confint(fit), vcov(fit)))",
    "stopifnot(!reticulate::py_available())",
    sprintf("saveRDS(%s, 'used.rds')", deparse1(use))
  ))
  expect_identical(output, character())
  expect_identical(readRDS(file.path(folder, "used.rds")), eval(use))
})

test_that("a fit survives Python's file format", {
  loaded <- quietly(lw_load(lw_save(fit, withr::local_tempfile())))
  expect_identical(loaded$draws, fit$draws)
  expect_identical(lw_trend(loaded), lw_trend(fit))
  expect_refused(lw_load(tempfile()), "cannot be read")
})

test_that("figures span the data, take graphical arguments and restore par()", {
  withr::local_pdf(NULL)
  plot(fit, main = "A title", adjusted = FALSE)
  limits <- par("usr")
  expect_true(limits[[1]] < data$date[[1]] && limits[[4]] > max(data$y))
  plot(fit, ylim = c(0, 1), yaxs = "i")
  expect_equal(par("usr")[3:4], c(0, 1))
  future <- lw_plot_forecast(fit, data.frame(x = rep(0, 12), site = "a"))
  expect_gt(par("usr")[[2]], as.double(max(future$time)))
  lw_plot_diagnostics(fit)
  expect_equal(par("mfrow"), c(1, 1))
})
