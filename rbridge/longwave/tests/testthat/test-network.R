long_example <- function() {
  withr::local_seed(1)
  dates <- seq(as.Date("2000-01-01"), by = "month", length.out = 48)
  table <- expand.grid(date = dates, site = c("a", "b", "c"), stringsAsFactors = FALSE)
  table$flow <- rnorm(nrow(table))
  table$value <- rep(rnorm(48) + 1:48 / 12, 3) + 2 * table$flow + rnorm(nrow(table), sd = 0.3)
  table$lon <- match(table$site, letters)
  table$lat <- table$lon^2
  table[-(1:10), ]
}

test_that("a long table gives a row for each site", {
  found <- quietly(lw_fit_many(
    long_example(), "flow",
    by = "site", y = "value", trend = "linear", noise = "white", seed = 1
  ))
  expect_equal(found$site, c("a", "b", "c"))
  expect_equal(found$n_observed, c(38, 48, 48))
  expect_near(found[["beta[flow]"]], 2, 0.5)
})

test_that("a network answers, draws and is saved", {
  network <- quietly(lw_fit_network(
    long_example(), "flow",
    by = "site", y = "value", coordinates = c("lon", "lat"), chains = 2, draws = 100, seed = 1
  ))
  expect_near(summary(network)["slope", "mean"], 1, 0.5)
  expect_near(network$sites[["beta[flow]"]], 2, 0.3)
  expect_s3_class(lw_trend(network)$time, "Date")
  expect_named(lw_adjusted(network), c("time", "a", "b", "c"))
  expect_true("site" %in% names(lw_changes(network, 0.05)))
  expect_near(lw_difference(network, "a", "b")$mean, 0, 0.3)
  expect_s3_class(quietly(lw_site(network, "b")), "longwave")
  withr::local_pdf(NULL)
  for (draw in c(plot, lw_plot_sites, lw_plot_map)) expect_identical(draw(network), network)
  expect_match(page_of(network), "The sites")
  again <- quietly(lw_load(lw_save(network, withr::local_tempfile())))
  expect_equal(summary(again), summary(network))
})

test_that("a network takes a column for each site", {
  wide <- ts(matrix(long_example()$value[39:134], 48), start = 2000, frequency = 12)
  network <- quietly(lw_fit_network(wide, trend = "linear", chains = 1, draws = 50, seed = 1))
  expect_equal(network$time_unit, "year")
  expect_equal(nrow(network$sites), 2)
})
