test_that("every released function takes its arguments as it did", {
  now <- r_surface()
  for (path in Sys.glob(test_path("release-*.txt"))) {
    then <- dget(path)
    expect_gt(length(then), 50)
    for (name in names(then)) {
      expect_identical(now[[name]][names(then[[name]])], then[[name]], label = name)
      by_position <- names(then[[name]])[!cumsum(names(then[[name]]) == "...")]
      expect_identical(names(now[[name]])[seq_along(by_position)], by_position, label = name)
    }
  }
})

test_that("a released RDS opens whole, and a new fit has all its parts", {
  for (path in Sys.glob(test_path("release-*.rds"))) {
    then <- readRDS(path)
    expect_equal(r_answers(then$fit), then$answers, tolerance = 1e-5)
    expect_output(print(summary(then$fit)), "slope")
    withr::local_pdf(NULL)
    expect_no_error(plot(then$fit))
    expect_no_error(lw_plot_diagnostics(then$fit))
    expect_length(setdiff(names(then$fit), names(formula_fit())), 0)
  }
})
