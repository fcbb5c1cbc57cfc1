test_that("every released function takes its arguments as it did", {
  now <- r_surface()
  for (path in Sys.glob(test_path("release-*.txt"))) {
    then <- with_new_defaults(dget(path))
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
    now <- r_answers(then$fit)
    stored <- names(now) != "predict"
    expect_equal(now[stored], then$answers[stored], tolerance = 1e-5)
    # Each release continued a free trend its own way. Each mean must lie in the other's interval.
    is_within <- function(one, other) all(other$lower < one$mean & one$mean < other$upper)
    expect_true(is_within(now$predict, then$answers$predict))
    expect_true(is_within(then$answers$predict, now$predict))
    expect_output(print(summary(then$fit)), "slope")
    withr::local_pdf(NULL)
    expect_no_error(plot(then$fit))
    expect_no_error(lw_plot_diagnostics(then$fit))
    expect_equal(nrow(generics::augment(then$fit)), 48)
    expect_equal(generics::glance(then$fit)$slope, coef(then$fit)[["slope"]])
    expect_equal(dim(simulate(then$fit, 2)), c(48, 2))
    if (is.null(then$questions)) {
      expect_refused(lw_changes(then$fit), "needs a refit")
    } else {
      expect_equal(r_questions(then$fit), then$questions, tolerance = 1e-5)
    }
    expect_match(page_of(then$fit), "seed = 1", fixed = TRUE)
    expect_length(setdiff(names(then$fit), names(formula_fit())), 0)
  }
})
