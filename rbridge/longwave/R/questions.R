# The questions that a fit answers, each as a data frame.

lw_changes <- function(fit, min_probability = 0.5, level = 0.95) {
  with_dates(forward(method_of(fit, "changes"), self = fit, .drop = "fit")[-1], fit)
}

lw_rate <- function(fit, window = NULL, level = 0.95) {
  by_time(forward("Fit.rate", self = checked_fit(fit), .drop = "fit"), fit)
}

lw_quickening <- function(fit, at, level = 0.95) {
  one_row(forward("Fit.quickening", self = checked_fit(fit), .drop = "fit"))
}

lw_crossing <- function(fit, value, baseline = NULL, horizon = NULL, level = 0.95) {
  with_dates(forward("_r.results.crossing", fit = checked_fit(fit))[-1], fit)
}

lw_time_to_detect <- function(fit, slope = NULL, acceleration = NULL, power = 0.8, level = 0.95) {
  one_row(forward("Fit.time_to_detect", self = checked_fit(fit), .drop = "fit"))
}

lw_trend_draws <- function(fit) {
  as_paths(forward("Fit.trend_draws", self = checked_fit(fit), .drop = "fit"), fit)
}

lw_forecast_draws <- function(fit, newdata = NULL, n.ahead = NULL, noise = TRUE) {
  newdata <- as_rows(newdata)
  n.ahead <- checked_horizon(n.ahead, newdata)
  if (!follows_record(newdata, checked_fit(fit))) {
    refuse("The times of newdata must be those that follow the series, one for each step.")
  }
  future <- if (!isFALSE(noise) || !is.null(newdata)) new_covariates(fit, newdata, n.ahead)
  paths <- forward(
    "Fit.forecast_draws",
    self = checked_fit(fit), horizon = n.ahead, X = future$X, .drop = c("fit", "newdata", "n.ahead")
  )
  table_with_offset(as_paths(paths, fit), future$offset, fit)
}

lw_spectrum <- function(fit, level = 0.95) {
  forward("Fit.spectrum", self = checked_fit(fit), .drop = "fit")
}

lw_noise_level <- function(fit, level = 0.95) {
  by_time(forward("Fit.noise_level", self = checked_fit(fit), .drop = "fit"), fit)
}

lw_noise_amplitudes <- function(fit, level = 0.95) {
  forward("Fit.noise_amplitudes", self = checked_fit(fit), .drop = "fit")
}

one_row <- function(table) list2DF(as.list(named_values(table)))

with_dates <- function(table, fit) {
  dates <- c("time", "earliest", "latest")
  table[dates] <- lapply(table[dates], restyle_times, fit$time_example)
  table
}

as_paths <- function(table, fit) {
  `names<-`(by_time(table, fit), c("time", paste0("draw_", seq_along(table[-1]))))
}
