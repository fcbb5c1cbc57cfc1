# A fit's covariates and cycles, as data frames and figures.

lw_effect <- function(fit, name = NULL, level = 0.95, by = NULL, at = NULL, baseline = NULL) {
  found <- forward("_r.figures.effect", fit = checked_fit(fit))
  if (found$is_by_time) by_time(found$table, fit) else found$table
}

lw_contributions <- function(fit, level = 0.95) {
  forward("Fit.contributions", self = checked_fit(fit), .drop = "fit")
}

lw_cycle <- function(fit, period = NULL, level = 0.95) {
  by_time(forward("Fit.cycle", self = checked_fit(fit), .drop = "fit"), fit)
}

lw_seasonal_slopes <- function(fit, period = NULL, level = 0.95) {
  forward("Fit.seasonal_slopes", self = checked_fit(fit), .drop = "fit")
}

lw_plot_effect <- function(fit, name = NULL, level = 0.95, ...) {
  draw_panels(forward("_r.figures.effect_figure", fit = checked_fit(fit)), fit, ...)
}

lw_plot_cycle <- function(fit, period = NULL, level = 0.95, ...) {
  draw_panels(forward("_r.figures.cycle_figure", fit = checked_fit(fit)), fit, ...)
}

# Gives the first panel's table. A lone panel takes its place in the user's own layout.
draw_panels <- function(.panels, .fit, ...) {
  if (length(.panels) > 1) {
    before <- stack_panels(rep(1, length(.panels)))
    on.exit(graphics::par(before))
    graphics::par(mar = graphics::par("mar") + c(2, 0, 0, 0))
  }
  first <- draw_panel(.panels[[1]], .fit, ...)
  for (other in .panels[-1]) draw_panel(other, .fit)
  invisible(first)
}

draw_panel <- function(.own, .fit, ...) {
  table <- if (.own$is_by_time) by_time(.own$table, .fit) else .own$table
  x <- if (.own$is_discrete) seq_len(nrow(table)) else table[[1]]
  settings <- list(
    xlab = .own$x_label, ylab = .own$y_label, log = if (.own$is_logarithmic) "x" else "",
    xaxt = if (.own$is_discrete) "n" else "s"
  )
  panel(x, c(table$lower, table$upper, .own$point_y, if (.own$has_zero) 0), settings, ...)
  if (.own$has_zero) graphics::abline(h = 0, lwd = 0.6)
  if (length(.own$point_x)) draw_measured(.own$point_x, list(value = .own$point_y, sign = 0))
  if (.own$is_discrete) {
    graphics::axis(1, x, table[[1]])
    graphics::segments(x, table$lower, x, table$upper, col = BLUE)
    graphics::points(x, table$mean, col = BLUE, pch = 16)
  } else {
    draw_band(x, table)
    graphics::lines(x, table$mean, col = BLUE, lwd = 2)
  }
  subtitle(.own$title)
  table
}
