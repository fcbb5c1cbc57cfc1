counts_data <- function() {
  withr::local_seed(2)
  data <- data.frame(year = 1921:2020, pop = seq(100, 400, length.out = 100))
  data$cases <- rpois(100, 0.05 * data$pop)
  data
}

test_that("an exposure takes a growing population out of counts", {
  data <- counts_data()
  fit <- quick_fit(cases ~ 1, data, year, family = "counts", exposure = pop)
  expect_equal(fit$choices$family, "counts")
  expect_near(coef(fit)[["slope"]], 0, 0.03)
  expect_near(mean(lw_trend(fit)$mean), 0.05 * 250, 1)

  as_glm <- quick_fit(cases ~ offset(log(pop)), data, year, family = poisson)
  expect_equal(coef(as_glm), coef(fit), tolerance = 1e-6)
  expect_near(fitted(as_glm) / data$pop, 0.05, 0.008)
  expect_equal(fitted(as_glm) + residuals(as_glm), data$cases)
  expect_near(predict(as_glm, data.frame(pop = 1000))$mean, 50, 8)
  expect_true(all(unlist(simulate(as_glm, 2)) %% 1 == 0))
  expect_true(quick_fit(cases ~ offset(log(pop)), data, year)$model$is_exposure)
  expect_refused(quick_fit(cases ~ offset(log(pop)), data, year, exposure = pop), "only one")

  many <- quietly(lw_fit_many(
    data["cases"],
    time = data$year, trend = "linear", family = "counts", exposure = data$pop, draws = 200
  ))
  expect_equal(many$family, "counts")
  expect_near(many$slope, 0, 0.03)
})

test_that("a forecast under a logarithm has a mean and a median", {
  withr::local_seed(1)
  fit <- quick_fit(exp(rnorm(400)), transform = "log", noise = "white")
  ahead <- predict(fit)
  expect_near(ahead$mean / ahead$median, exp(0.5), 0.15)
  expect_equal(predict(fit, type = "link")$mean, log(ahead$median))
})

test_that("the tails are asked about by time and by covariates, after a round trip as RDS", {
  withr::local_seed(3)
  data <- data.frame(year = 1901:2020, heat = runif(120, 1, 3), other = rnorm(120))
  data$peak <- 10 + 4 * log(data$heat) - log(rexp(120))
  path <- withr::local_tempfile()
  saveRDS(quick_fit(peak ~ log(heat) + other, data, year, family = "maxima"), path)
  fit <- readRDS(path)

  table <- quantile(fit, c(0.1, 0.9))
  expect_named(table, c("time", "prob", "mean", "lower", "upper"))
  expect_near(mean(data$peak < table$mean[table$prob == 0.9]), 0.9, 0.06)
  levels <- lw_return_level(fit, 20, data.frame(heat = c(1, exp(1))))
  expect_named(levels, c("heat", "mean", "lower", "upper"))
  expect_near(levels$mean, c(13, 17), 1.5)
  expect_near(lw_exceedance(fit, levels$mean[[1]], list(heat = 1))$mean, 0.05, 0.03)
  ratio <- lw_risk_ratio(fit, 14, data.frame(heat = c(1, 2)))
  expect_gt(ratio$lower, 1)
  expect_equal(lw_risk_ratio(fit, 14, list(list(heat = 1), list(heat = 2))), ratio)
  expect_named(lw_risk_ratio(fit, 14, c(1910, 2000)), names(ratio))
  expect_near(mean(lw_slope(fit, quantile = 0.9)), 0, 0.02)
  expect_refused(quantile(fit, 0.5, list(cold = 1)), "only variables of the formula")

  withr::local_pdf(NULL)
  expect_no_error(lw_plot_quantiles(fit, by = "other"))
  expect_no_error(lw_plot_exceedance(fit, 15))
  expect_no_error(lw_plot_return_level(fit))
  expect_no_error(lw_plot_risk_ratio(fit, 14, data.frame(heat = c(1, 2))))
})
