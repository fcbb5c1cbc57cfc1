lw_variance_test <- function(y, groups, method = NULL, time = NULL, noise = NULL, wavelet = NULL,
                             boundary = NULL, spread = NULL, trend = NULL, resolution = NULL,
                             shuffles = NULL, seed = NULL) {
  if (NCOL(without_times(y)) == 1) {
    y <- series_for_python(timed_series(y, time))
    time <- NULL
  } else if (!is.null(own <- times_of(y)[["time"]])) {
    # Series that carry times have them down the rows, where a panel has its series.
    if (is.null(time)) time <- own
    y <- unname(t(without_times(y)))
  }
  parts <- forward(
    "variance_test",
    groups = without_times(groups), trend = without_times(trend)
  )
  parts$variances <- named_values(parts$variances)
  parts$counts <- named_values(parts$counts)
  parts$noise <- unlist(parts$noise)
  parts$p.value <- parts$pvalue
  as_result(parts, "lw_variance_test")
}

summary.lw_variance_test <- function(object, level = 0.95, ...) {
  refuse_extras(..., .known = "level")
  table <- forward(
    "_r.results.variance_summary",
    variances = object$variances, counts = object$counts, freedom = object$freedom, .drop = "object"
  )
  `rownames<-`(table[-1], names(object$variances))
}

plot.lw_variance_test <- function(x, level = 0.95, ...) {
  table <- summary(x, level = level)
  places <- seq_len(nrow(table))
  panel(c(0.5, nrow(table) + 0.5), c(0, table$upper), list(xaxt = "n", ylab = "variance"), ...)
  graphics::axis(1, places, rownames(table))
  graphics::segments(places, table$lower, places, table$upper, col = BLUE)
  graphics::points(places, table$variance, pch = 19, col = BLUE)
  invisible(x)
}
