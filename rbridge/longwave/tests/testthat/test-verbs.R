data <- example_data()
data$y[c(7, 50:52)] <- NA
shuffled <- data[c(61:120, 1:60), ]
fit <- quick_fit(y ~ x + site, shuffled, time = date, draws = 500)

test_that("tidy, glance, sigma, terms and as.data.frame give the fit's own numbers", {
  table <- generics::tidy(fit, conf.int = TRUE, conf.level = 0.8)
  expect_equal(setNames(table$estimate, table$term), coef(fit))
  expect_equal(table$std.error, fit$parameters$sd)
  expect_equal(cbind(table$conf.low, table$conf.high), unname(confint(fit, level = 0.8)))
  expect_named(generics::tidy(fit), c("term", "estimate", "std.error", "ess", "rhat"))

  expect_equal(sigma(fit), mean(sqrt(fit$draws$sigma2)))
  expect_near(sigma(fit), 0.3, 0.05)
  summed <- quick_fit(y ~ x + site, data, time = date, noise = "flicker+white")
  expect_equal(sigma(summed), lw_noise_level(summed)$mean[[1]], tolerance = 1e-6)

  row <- generics::glance(fit)
  expect_equal(unlist(row[c("slope", "d")]), coef(fit)[c("slope", "d")])
  expect_equal(c(row$nobs, row$n_missing, row$ess), c(116, 4, min(table$ess)))
  expect_identical(row$reliable, !grepl("cannot be relied on", fit$finding))
  expect_false(generics::glance(quick_fit(data$y, draws = 8))$reliable)

  expect_identical(labels(terms(fit)), c("x", "site"))
  expect_refused(terms(quick_fit(data$y, draws = 8)), "not made from a formula")
  expect_equal(as.data.frame(fit)[["beta[x]"]], c(t(fit$draws[["beta[x]"]])))
})

test_that("augment keeps the data's rows, in their order", {
  table <- generics::augment(fit)
  expect_equal(table[c("date", "x", "site", "y")], shuffled, ignore_attr = TRUE)
  expect_equal(table$.fitted, unname(fitted(fit)))
  expect_equal(table$.fitted + table$.resid, shuffled$y)
  expect_equal(table$.upper[61:120], lw_fitted(fit)$upper[1:60])
  expect_equal(table$.trend[1:60], lw_trend(fit)$mean[61:120])
  expect_identical(generics::augment(fit, cbind(shuffled, k = 1:120))$k, 1:120)
  expect_refused(generics::augment(fit, data[1:5, ]), "pass other rows as newdata")
  new <- data.frame(x = 1:2, site = "a")
  expect_equal(generics::augment(fit, newdata = new)$.lower, predict(fit, new)$lower)
  expect_equal(generics::augment(quick_fit(data$y, X = data$x, draws = 8))$x1, data$x)
})

test_that("the quick tools tidy too", {
  y <- lw_simulate(128, d = 0.2, seed = 1)
  memory <- quietly(lw_estimate_d(y))
  expect_equal(generics::tidy(memory, TRUE)$conf.high, memory$upper)
  expect_refused(generics::tidy(memory, TRUE, 0.5), "another level")
  test <- quietly(lw_variance_test(y, rep(1:2, each = 64)))
  expect_equal(generics::tidy(test)$p.value, test$p.value)
  penalized <- quietly(lw_fit_penalized(y, cbind(a = lw_simulate(128, seed = 2))))
  expect_equal(generics::tidy(penalized), data.frame(term = "a", estimate = coef(penalized)[[1]]))
})

test_that("simulations scatter about the fitted values as the data do", {
  series <- simulate(fit, 200, seed = 1)
  seen <- !is.na(shuffled$y)
  expect_identical(!is.na(series$sim_200), seen)
  expect_near(rowMeans(series)[seen], fitted(fit)[seen], 0.12)
  expect_near(sd(as.matrix(series - fitted(fit))[seen, ]), sd(residuals(fit)[seen]), 0.05)
  again <- function(seed) withr::with_seed(seed, simulate(fit))
  expect_identical(again(1), again(1))
  expect_false(identical(again(1)$sim_1, again(2)$sim_1))
  expect_refused(simulate(fit, 0), "nsim")
  shifted <- quick_fit(y ~ site + offset(3 * x), data)
  expect_near(na.omit(simulate(shifted, seed = 1)$sim_1 - data$y), 0, 2)
})

test_that("predict takes times within the record and after it, in any order", {
  new <- data.frame(
    date = as.Date(c("2011-01-01", "2000-07-01", "2010-02-01", "2011-01-01", "2000-07-01")),
    x = c(1, 0, 2, 0, 1), site = "a"
  )
  table <- predict(fit, new)
  expect_equal(table$time, new$date)
  expect_identical(table$kind == "fitted", new$date < "2010-01-01")
  expect_near(table$mean, 2 * c(133, 7, 122, 133, 7) / 12 + 3 * new$x, 0.3)
  expect_equal(table$mean[[5]] - table$mean[[2]], coef(fit)[["x"]])
  steps <- predict(fit, data.frame(x = c(-5, 2), site = c("b", "a")))
  expect_equal(table[3, 2:4], steps[2, 2:4], ignore_attr = TRUE, tolerance = 1e-3)
  expect_equal(predict(fit, new[-1], time = format(new$date)), table)
  expect_equal(predict(fit, time = data$date[3:4])[1:4], lw_fitted(fit)[3:4, ], ignore_attr = TRUE)

  expect_refused(predict(fit, time = "2012-01"), "newdata must give them")
  expect_refused(predict(fit, time = "1990-01"), "before the record")
  expect_refused(predict(fit, time = "2001-01-16"), "between two steps")
  expect_refused(predict(fit, time = "2001-01", n.ahead = 1), "not both")
  expect_refused(predict(fit, new[-1], time = "2001-01"), "lengths must match")

  nile <- quick_fit(Nile)
  expect_equal(predict(nile, time = 1975)$mean, predict(nile, n.ahead = 5)$mean[[5]])
  expect_equal(predict(nile, data.frame(time = 1975)), predict(nile, time = 1975))
  shifted <- quick_fit(y ~ site + offset(3 * x), data, date)
  expect_equal(predict(shifted, time = data$date[3])$mean, fitted(shifted)[[3]])
  expect_equal(predict(shifted, data[3, ])$mean, fitted(shifted)[[3]])
})

test_that("plot and autoplot show the series with its covariates taken out", {
  adjusted <- lw_trend(fit)$mean + data$y - lw_fitted(fit)$mean
  withr::local_pdf(NULL)
  plot(fit, yaxs = "i")
  expect_near(par("usr")[3:4], range(adjusted, na.rm = TRUE), 0.3)
  expect_gt(max(data$y, na.rm = TRUE), par("usr")[[4]] + 2)

  layers <- ggplot2::ggplot_build(ggplot2::autoplot(fit, level = 0.5))$data
  # The fitted line comes first, so the observations are drawn over it.
  expect_equal(layers[[1]]$y, lw_fitted(fit)$mean)
  measured <- list(`1` = data$y, `2` = adjusted)
  expect_equal(split(layers[[3]]$y, layers[[3]]$PANEL), lapply(measured, function(y) y[!is.na(y)]))
  expect_equal(layers[[5]]$ymin, lw_trend(fit, 0.5)$lower)
  expect_equal(layers[[6]]$y, lw_trend(fit)$mean)
  rushed <- ggplot2::autoplot(quick_fit(data$y, draws = 8))
  expect_match(rushed$labels$subtitle, "Not to be relied on")
})

test_that("a fit has its status and choices, and its figure gives the finding", {
  plain <- quick_fit(y ~ x + site, example_data(), date, noise = "white", draws = 1000)
  expect_identical(plain$status, "ok")
  expect_identical(plain$choices$grid, "monthly, 2000-01 to 2009-12")
  expect_match(ggplot2::autoplot(plain)$labels$subtitle, "^y was [0-9.]+ higher per unit of x")
})

test_that("the packages behind the verbs are not loaded with longwave", {
  expect_identical(in_new_r("cat(c('generics', 'ggplot2') %in% loadedNamespaces())"), "FALSE FALSE")
})
