lw_denoise <- function(y, rule = "logistic", time = NULL, d = NULL, scale = NULL, spread = "mad",
                       sigma = NULL, wavelet = NULL, boundary = "interval", coarsest = 3,
                       alpha = NULL, tau = NULL, threshold = NULL) {
  curve <- forward("denoise", y = series_for_python(timed_series(y, time)), .drop = "time")
  shaped_like(curve[[2]], y)
}

lw_fit_penalized <- function(y, X, method = "backfit-gcv", time = NULL, sigma = NULL,
                             wavelet = NULL, boundary = "interval", coarsest = NULL) {
  series <- timed_series(y, time)
  parts <- forward(
    "fit_penalized",
    y = series_for_python(series), X = covariates_for_python(X, series), .drop = "time"
  )
  parts$time <- restyle_times(parts$trend[[1]], series$time_example)
  parts$beta <- named_values(parts$beta)
  curves <- c("trend", "fitted", "residuals")
  parts[curves] <- lapply(parts[curves], function(curve) shaped_like(curve[[2]], y))
  as_result(parts, "lw_penalized")
}

coef.lw_penalized <- function(object, ...) {
  refuse_extras(..., .moot = "complete")
  object$beta
}

plot.lw_penalized <- function(x, ...) {
  rows <- order(x$time)
  time <- if (is.character(x$time)) seq_along(rows) else x$time[rows]
  trend <- as.double(x$trend)[rows]
  remainder <- trend + as.double(x$residuals)[rows]
  panel(time, remainder, list(ylab = "y less the covariates"), ...)
  draw_series(time, remainder)
  graphics::lines(time, trend, col = BLUE, lwd = 2)
  invisible(x)
}
