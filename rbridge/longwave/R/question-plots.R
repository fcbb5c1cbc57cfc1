# The figures of changes, rates and the noise's spectrum.

CHANGE_COLOURS <- c(jump = ORANGE, bend = CHAIN_COLOURS[[3]])
MOST_LABELLED <- 6

# Divides the page into panels of these heights. Gives the settings to restore.
stack_panels <- function(heights) {
  before <- graphics::par(c("mfrow", "cex", "mar"))
  graphics::layout(cbind(seq_along(heights)), heights = heights)
  graphics::par(cex = 0.85, mar = c(2.2, 4.2, 2.2, 1))
  before
}

# A panel under another, with the same times.
panel_below <- function(time, y, ylab, ...) {
  panel(time, y, list(xlim = graphics::par("usr")[1:2], xaxs = "i", ylab = ylab), ...)
}

lw_plot_changes <- function(fit, min_probability = 0.5, level = 0.95, ...) {
  changes <- lw_changes(fit, min_probability, level)
  shown <- forward("_r.figures.changes", kinds = as.list(changes$kind), .drop = "level")
  before <- stack_panels(c(5, 2, 2))
  on.exit(graphics::par(before))
  draw_trend(fit, level, TRUE, shown$title, ...)
  if (nrow(changes)) {
    colours <- CHANGE_COLOURS[changes$kind]
    heights <- graphics::grconvertY(0:1, "npc")
    graphics::rect(
      changes$earliest, heights[[1]], changes$latest, heights[[2]],
      col = grDevices::adjustcolor(colours, 0.12), border = NA
    )
    graphics::abline(v = changes$time, col = colours)
  }
  for (kind in names(shown$panels)) {
    own <- changes[changes$kind == kind, ]
    draw_chances(fit$series$time, shown$panels[[kind]], own, CHANGE_COLOURS[[kind]])
  }
  invisible(changes)
}

# Upward events stand above the axis. Each change is named on the side that its bars leave free.
draw_chances <- function(time, chances, changes, colour) {
  highest <- max(0.05, chances$up, chances$down)
  panel_below(time, c(-highest, highest), "down | up", yaxt = "n")
  graphics::axis(2, graphics::axTicks(2), abs(graphics::axTicks(2)))
  middles <- as.double(time[chances$rows])
  half <- stats::median(diff(middles)) / 2
  graphics::rect(middles - half, -chances$down, middles + half, chances$up, col = colour, border = NA)
  graphics::abline(h = 0, lwd = 0.6)
  if (nrow(changes) %in% seq_len(MOST_LABELLED)) {
    labels <- sprintf("p = %.2f", changes$probability)
    graphics::text(changes$time, -sign(changes$size) * highest / 2, labels, cex = 0.85)
  }
  subtitle(chances$title)
}

lw_plot_rate <- function(fit, window = NULL, level = 0.95, ...) {
  shown <- forward("_r.figures.rate", fit = checked_fit(fit))
  rate <- by_time(shown$table, fit)
  before <- stack_panels(c(1, 1))
  on.exit(graphics::par(before))
  about <- draw_trend(fit, level, TRUE, NULL, ...)
  limits <- if (is.null(shown$limits)) c(0, rate$lower, rate$upper) else shown$limits
  limits <- range(limits, finite = TRUE)
  legend_room <- c(0, 0.15 * diff(limits))
  panel_below(rate$time, limits + legend_room, about$rate_units)
  graphics::abline(h = 0, lwd = 0.6)
  draw_band(rate$time, rate, GREY)
  graphics::lines(rate$time, rate$mean)
  graphics::lines(rate$time, ifelse(rate$lower > 0, rate$mean, NA), col = ORANGE, lwd = 3)
  graphics::lines(rate$time, ifelse(rate$upper < 0, rate$mean, NA), col = BLUE, lwd = 3)
  graphics::legend(
    "top", c("rate", "clear rise", "clear fall"),
    col = c("black", ORANGE, BLUE), lwd = c(1, 3, 3), horiz = TRUE, bty = "n", cex = 0.85
  )
  subtitle(shown$title)
  invisible(rate)
}

lw_plot_spectrum <- function(fit, level = 0.95, ...) {
  spectrum <- lw_spectrum(fit, level)
  points <- on_spectrum(fit$scales, spectrum)
  per <- if (fit$time_unit != "unit") paste0(" (", fit$time_unit, "s)")
  before <- stack_panels(c(3, 2))
  on.exit(graphics::par(before))
  graphics::par(mar = graphics::par("mar") + c(2, 0, 0, 0))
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
  graphics::par(mar = graphics::par("mar") - c(2, 0, 0, 0))
  size <- lw_noise_level(fit, level)
  panel(size$time, c(0, size$upper), list(ylab = "standard deviation"))
  draw_band(size$time, size)
  graphics::lines(size$time, size$mean, col = BLUE, lwd = 2)
  subtitle("Size of the noise's innovations")
  invisible(spectrum)
}

# An octave averages the spectrum, so its data are shown as multiples of the fitted mean.
on_spectrum <- function(scales, spectrum) {
  if (is.null(scales)) return(NULL)
  period <- scales$period * spectrum$period[[1]] / 2 # The spectrum starts at two steps.
  height <- exp(stats::approx(log(spectrum$period), log(spectrum$mean), log(period), rule = 2)$y)
  cbind(period, scales[c("lower", "upper", "observed", "detrended")] * height / scales$fitted)
}
