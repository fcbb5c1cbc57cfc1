# The arguments and verbs that users of lm() reach for.

data <- example_data()
fit <- quick_fit(y ~ x + site, data, date, noise = "white", cycles = "none", draws = 2000)
line <- lm(y ~ x + site + as.double(date), data)
ahead <- data.frame(date = as.Date(c("2010-01-01", "2010-06-01")), x = 1:2, site = c("b", "c"))

test_that("under a logarithm, an offset is the logarithm of a factor", {
  withr::local_seed(2)
  towns <- data.frame(year = 1941:2020, pop = 1e4 * 1.01^(1:80))
  towns$cases <- 0.05 * towns$pop * exp(rnorm(80, sd = 0.02))
  rate <- quick_fit(cases ~ offset(log(pop)), towns, year, transform = "log", noise = "white")
  expect_near(coef(rate)[["slope"]], 0, 3e-4)
  expect_near(lw_trend(rate)$mean, 0.05, 0.001)
  expect_near(fitted(rate) / towns$pop, 0.05, 0.001)
  expect_equal(fitted(rate) + residuals(rate), towns$cases)
  expect_equal(residuals(rate, type = "working"), log(towns$cases / fitted(rate)))
  expect_equal(generics::augment(rate)$cases, towns$cases)
  expect_near(as.matrix(simulate(rate, 3, seed = 1)) / towns$pop, 0.05, 0.005)
  future <- data.frame(pop = c(1e3, 1e6))
  expect_near(predict(rate, future)$mean / future$pop, 0.05, 0.001)
  expect_near(rowMeans(lw_forecast_draws(rate, future)[-1]) / future$pop, 0.05, 0.001)
  expect_equal(predict(rate, time = 1950)$mean, fitted(rate)[[10]])
  link <- predict(rate, future, type = "link")
  expect_equal(exp(link$upper), predict(rate, future)$upper)
  expect_near(link$mean, (link$lower + link$upper) / 2, 0.002)

  known <- quick_fit(cases ~ offset(log(pop)), towns, year, transform = "log", sigma = cases / 100)
  by_hand <- quick_fit(log(cases / pop) ~ 1, towns, year, sigma = 0.01)
  expect_equal(sigma(known), sigma(by_hand), tolerance = 0.05)
  towns$pop[[3]] <- 0
  expect_refused(quick_fit(cases ~ offset(log(pop)), towns, transform = "log"), "infinite in row 3")
})

test_that("on the link's scale, results are those of a fit to the logarithm", {
  withr::local_seed(3)
  skewed <- data.frame(x = rnorm(200))
  skewed$y <- exp(0.5 * skewed$x + rnorm(200))
  inside <- quick_fit(y ~ x, skewed, transform = "log", noise = "white")
  outside <- quick_fit(log(y) ~ x, skewed, noise = "white")
  for (interval in c("confidence", "prediction")) {
    rows <- data.frame(time = c(50, 200), x = 1)
    found <- predict(inside, rows, interval = interval, type = "link")
    expect_equal(found, predict(outside, rows, interval = interval), tolerance = 3e-3)
  }
  expect_equal(residuals(inside, type = "working"), residuals(outside), tolerance = 1e-3)
  ratios <- generics::tidy(inside, exponentiate = TRUE)
  expect_equal(ratios$estimate[ratios$term == "x"], exp(coef(outside)[["x"]]), tolerance = 1e-3)
})

test_that("subset fits those rows alone, at their own times", {
  long <- rbind(cbind(data, well = "p"), transform(cbind(data, well = "q"), y = -y))
  chosen <- quick_fit(y ~ site + offset(3 * x), long, date, subset = well == "p" & site != "b")
  alone <- quick_fit(y ~ site + offset(3 * x), data[data$site != "b", ], date)
  expect_identical(chosen$draws, alone$draws)
  expect_equal(generics::augment(chosen), generics::augment(alone), ignore_attr = "row.names")
  expect_equal(nrow(model.matrix(chosen)), nobs(alone))

  early <- quick_fit(Nile, subset = time(Nile) <= 1950)
  expect_identical(early$draws, quick_fit(window(Nile, end = 1950))$draws)
  expect_equal(tsp(fitted(early)), c(1871, 1950, 1))
  expect_equal(predict(early)$time, 1951)
  expect_refused(terms(early), "not made from a formula")

  # Without times, the rows that are left out must not close up.
  errors <- seq(0.1, 0.2, length.out = 120)
  holed <- quick_fit(data$y, X = data["x"], sigma = errors, subset = -(41:80))
  kept <- c(1:40, 81:120)
  timed <- quick_fit(y ~ x, data[kept, -1], time = kept - 1, sigma = errors[kept])
  expect_identical(holed$draws, timed$draws)
  expect_equal(holed$n_missing, 40)
  for (wrong in list(c(TRUE, FALSE), c(1:50, 50), 100:130)) {
    expect_refused(quick_fit(y ~ x, data, subset = wrong), "subset must be")
  }
  expect_refused(quick_fit(y ~ x, data, subset = x > 99), "no rows")
})

test_that("a weight of zero is a gap, and unequal weights are sent to sigma", {
  data$w <- rep(c(2, 2, 2, 0), 30)
  weighed <- quick_fit(y ~ ., data, date, weights = w)
  data$gappy <- replace(data$y, data$w == 0, NA)
  expect_identical(weighed$draws, quick_fit(gappy ~ x + site, data, date)$draws)
  expect_refused(quick_fit(y ~ x, data, weights = exp(x)), "sigma = 1 / sqrt")
  expect_refused(quick_fit(data$y, weights = -data$w), "from 0 up")
})

test_that("under white noise, each interval is that of lm", {
  for (rows in list(data[c(5, 90), ], ahead)) {
    for (interval in c("confidence", "prediction")) {
      found <- predict(fit, rows, interval = interval)[c("mean", "lower", "upper")]
      expected <- predict(line, rows, interval = interval)
      expect_near(as.matrix(found), expected, 0.1 * min(expected[, "upr"] - expected[, "lwr"]))
    }
  }
  expect_named(predict(fit, ahead[1, ], interval = "none"), c("time", "mean"))
  expect_equal(predict(fit, ahead, interval = "pred", type = "link"), predict(fit, ahead))
  expect_refused(predict(fit, ahead, interval = "tolerance"), "interval must be one of")
  expect_refused(predict(fit, ahead, type = "terms"), "type must be one of")
  expect_refused(residuals(fit, type = "partial"), "type must be one of")
  gappy <- quick_fit(replace(Nile, 30, NA))
  expect_refused(predict(gappy, time = 1900, interval = "prediction"), "no value at 1900")
})

test_that("the band of the mean ahead holds the cycles", {
  seasonal <- quick_fit(nottem, noise = "white")
  band <- predict(seasonal, n.ahead = 12, interval = "confidence")
  expect_near(band$mean, predict(seasonal, n.ahead = 12)$mean, 0.1)
})

test_that("fitted rows without their times are refused, and the advice works", {
  for (rows in list(data[-1], data[120:1, c("x", "site")], data[3:9, 2:3], data[7, -1])) {
    expect_refused(predict(fit, rows), "the past or the future")
    expect_equal(predict(fit, rows, n.ahead = nrow(rows))$time[[1]], as.Date("2010-01-01"))
  }
  expect_refused(generics::augment(fit, newdata = data[-1]), "the past or the future")
  expect_refused(predict(quick_fit(data$y, X = data$x), data$x), "the past or the future")
  expect_refused(predict(quick_fit(log(y + 20) ~ 1, data[-1]), data[-1]), "the past or the future")
  expect_equal(predict(fit, data[-1], time = data$date)$mean, fitted(fit))

  expect_equal(nrow(predict(fit, data[c(120, 120), c("x", "site")])), 2)
  expect_equal(nrow(predict(quick_fit(y ~ x + site, data[1:100, -1]), data[101:120, -1])), 20)
  expect_equal(nrow(predict(quick_fit(y ~ site, data[-1]), data.frame(site = c("a", "b")))), 2)
})

test_that("model.matrix is that of lm", {
  same <- lm(y ~ poly(x, 2) * site, data)
  curved <- quick_fit(y ~ poly(x, 2) * site, data, date)
  expect_equal(model.matrix(curved), model.matrix(same))
  expect_equal(model.frame(curved), model.frame(same))
  expect_equal(model.matrix(curved, data[4:5, ])[, ], model.matrix(same)[4:5, ])
  expect_refused(model.matrix(quick_fit(Nile)), "formula")
})

test_that("a covariate answers to both of its names", {
  draws <- c(t(fit$draws[["beta[x]"]]))
  for (name in c("x", "beta[x]")) {
    expect_equal(as.matrix(fit)[, name], draws)
    expect_equal(c(as.array(fit)[, , name]), draws)
    expect_equal(coef(fit)[[name]], mean(draws))
    expect_equal(coef(fit)[c("slope", name)], coef(fit)[2:3])
    expect_equal(confint(fit, name), confint(fit, 3))
  }
  expect_true(is.na(coef(fit)["beta[slope]"]))
  expect_equal(dim(head(as.matrix(fit))[, "beta[x]", drop = FALSE]), c(6, 1))
  expect_true(all.equal(coef(fit), c(coef(fit))))
  expect_identical(class(data.frame(estimate = coef(fit))$estimate), "numeric")
  expect_equal(data.frame(estimate = coef(fit))["x", ], mean(draws))
  expect_named(as.data.frame(as.matrix(fit)), names(fit$draws))
  expect_equal(capture.output(coef(fit)), capture.output(c(coef(fit))))
})

test_that("tidy honours its arguments", {
  plain <- generics::tidy(fit, conf.level = 0.5)
  expect_equal(plain$conf.low, unname(confint(fit, level = 0.5)[, 1]))
  ratios <- generics::tidy(fit, conf.level = 0.5, exponentiate = TRUE)
  columns <- c("estimate", "conf.low", "conf.high")
  expect_equal(ratios[-1, columns], exp(plain[-1, columns]))
  expect_equal(ratios[ratios$term == "sigma2", ], plain[1, ])
  expect_refused(generics::tidy(fit, level = 0.5), "did you mean conf.level")
})

test_that("no verb ignores an argument", {
  results <- list(
    longwave = fit, lw_memory = lw_estimate_d(Nile),
    lw_penalized = quietly(lw_fit_penalized(data$y, data["x"])),
    lw_variance_test = quietly(lw_variance_test(Nile, rep(1:2, each = 50)))
  )
  methods <- getNamespaceInfo("longwave", "S3methods")
  # Figures pass theirs on to the graphics device, and the rest refuse every call.
  spared <- c("plot", "logLik", "extractAIC", "loo", "waic")
  rows <- which(methods[, 2] %in% names(results) & !methods[, 1] %in% spared)
  expect_gt(length(rows), 25)
  for (row in rows) {
    method <- get(methods[[row, 3]], asNamespace("longwave"))
    if (methods[[row, 1]] == "as_draws") skip_if_not_installed("posterior")
    expect_refused(method(results[[methods[[row, 2]]]], unheard_of = 1), "no option unheard_of")
  }
  expect_refused(generics::augment(fit, data, ahead), "not both")
  expect_refused(print(lw_dwt(as.double(Nile)), digits = 2), "no option digits")
  expect_refused(quick_fit(y ~ x, data, na.action = na.omit), "no option na.action")
  expect_equal(vcov(fit, complete = FALSE), vcov(fit))
  expect_equal(data.frame(fit, check.names = FALSE), as.data.frame(fit))
})
