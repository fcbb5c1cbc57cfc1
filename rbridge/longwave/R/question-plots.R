# The figures of changes, rates and the noise's spectrum.

CHANGE_COLOURS <- c(jump = ORANGE, bend = CHAIN_COLOURS[[3]])

lw_plot_changes <- function(fit, min_probability = 0.5, level = 0.95, ...) {
  changes <- lw_changes(fit, min_probability, level)
  plot(fit, level, ...)
  if (!nrow(changes)) {
    none <- paste("No change with a probability of", min_probability, "or more")
    graphics::legend("bottom", none, bty = "n", cex = 0.85)
    return(invisible(changes))
  }
  colours <- CHANGE_COLOURS[changes$kind]
  heights <- graphics::grconvertY(c(0, 0.02, 1), "npc")
  graphics::rect(
    changes$earliest, heights[[1]], changes$latest, heights[[3]],
    col = grDevices::adjustcolor(colours, 0.12), border = NA
  )
  graphics::abline(v = changes$time, col = colours)
  graphics::text(
    changes$time, heights[[2]], sprintf("%s, p = %.2f", changes$kind, changes$probability),
    srt = 90, adj = c(0, -0.4), col = colours, cex = 0.8
  )
  invisible(changes)
}

lw_plot_rate <- function(fit, window = NULL, level = 0.95, ...) {
  rate <- lw_rate(fit, window, level)
  about <- overview(fit)
  limits <- range(0, rate$lower, rate$upper, finite = TRUE)
  legend_room <- c(0, 0.12 * diff(limits))
  panel(rate$time, limits + legend_room, list(ylab = about$rate_units), ...)
  graphics::abline(h = 0, lwd = 0.6)
  draw_band(rate$time, rate, GREY)
  graphics::lines(rate$time, rate$mean)
  graphics::lines(rate$time, ifelse(rate$lower > 0, rate$mean, NA), col = ORANGE, lwd = 3)
  graphics::lines(rate$time, ifelse(rate$upper < 0, rate$mean, NA), col = BLUE, lwd = 3)
  graphics::legend(
    "top", c("rate", "clear rise", "clear fall"),
    col = c("black", ORANGE, BLUE), lwd = c(1, 3, 3), horiz = TRUE, bty = "n", cex = 0.85
  )
  subtitle(fault_title(about))
  invisible(rate)
}

lw_plot_spectrum <- function(fit, level = 0.95, ...) {
  spectrum <- lw_spectrum(fit, level)
  points <- on_spectrum(fit$scales, spectrum)
  per <- if (fit$time_unit != "unit") paste0(" (", fit$time_unit, "s)")
  panel(
    spectrum$period, c(spectrum$lower, spectrum$upper, points$observed, points$detrended),
    list(log = "xy", xlab = paste0("period", per), ylab = "spectrum"), ...
  )
  draw_band(spectrum$period, spectrum, alpha = 0.2)
  graphics::lines(spectrum$period, spectrum$mean, col = BLUE, lwd = 2)
  if (!is.null(points)) {
    graphics::segments(points$period, points$lower, points$period, points$upper, col = GREY)
    graphics::points(points$period, points$observed, col = GREY)
    graphics::points(points$period, points$detrended, col = ORANGE, pch = 20)
  }
  graphics::legend(
    "topleft", c(paste(fit$noise, "noise"), "data, less their line", "less the trend"),
    col = c(BLUE, GREY, ORANGE), lwd = c(2, NA, NA), pch = c(NA, 1, 20), bty = "n", cex = 0.85
  )
  invisible(spectrum)
}

# An octave averages the spectrum, so its data are shown as multiples of the fitted mean.
on_spectrum <- function(scales, spectrum) {
  if (is.null(scales)) return(NULL)
  period <- scales$period * spectrum$period[[1]] / 2 # The spectrum starts at two steps.
  height <- exp(stats::approx(log(spectrum$period), log(spectrum$mean), log(period), rule = 2)$y)
  cbind(period, scales[c("lower", "upper", "observed", "detrended")] * height / scales$fitted)
}
