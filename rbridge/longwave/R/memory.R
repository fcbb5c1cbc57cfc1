lw_estimate_d <- function(y, X = NULL, method = "local-whittle", time = NULL, trend = "constant",
                          cycles = NULL, steps = NULL, noise = NULL, frequencies = NULL,
                          first_level = NULL, wavelet = NULL, boundary = NULL, level = 0.95) {
  if (is.character(X) && length(X) == 1) {
    refuse("X must hold covariates; to choose a method, write method = \"", X, "\".")
  }
  series <- timed_series(y, time)
  remind_of_counting(series, steps)
  parts <- forward(
    "estimate_d",
    y = series_for_python(series), X = covariates_for_python(X, series), .drop = "time"
  )
  parts$parameters <- named_rows(parts$parameters)
  as_result(parts, "lw_memory")
}

summary.lw_memory <- function(object, ...) {
  refuse_extras(...)
  object$parameters
}

coef.lw_memory <- function(object, ...) {
  refuse_extras(..., .moot = "complete")
  stats::setNames(object$parameters$estimate, rownames(object$parameters))
}

plot.lw_memory <- function(x, ...) {
  scales <- x$scales
  panel(
    scales$scale, unlist(scales[c("lower", "upper", "implied")]),
    list(log = "xy", xlab = "scale (steps)", ylab = "wavelet variance"), ...
  )
  graphics::segments(scales$scale, scales$lower, scales$scale, scales$upper)
  graphics::points(scales$scale, scales$variance, pch = 19)
  graphics::lines(scales$scale, scales$implied, col = BLUE, lwd = 2)
  graphics::legend(
    "topleft", c("measured", sprintf("slope for d = %.2f", x$d)),
    col = c("black", BLUE), pch = c(19, NA), lwd = c(NA, 2), bty = "n"
  )
  invisible(x)
}
