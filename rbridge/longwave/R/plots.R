# The figures of a fit, in base graphics. Colours are those of the Python package.

GREY <- "#8a8f98"
BLUE <- "#0072b2"
ORANGE <- "#d55e00"
FITTED <- "#eb9a5c"
POINTS <- "#565c66"
CHAIN_COLOURS <- c(BLUE, ORANGE, "#009e73", "#cc79a7", "#e69f00", "#56b4e9")

# An empty panel. The user's own graphical arguments in `...` override `.defaults`.
panel <- function(.x, .y, .defaults, ...) {
  settings <- utils::modifyList(list(type = "n", bty = "l", xlab = ""), .defaults)
  settings <- utils::modifyList(settings, list(...))
  do.call(graphics::plot, c(list(range(.x), range(.y, finite = TRUE)), settings))
}

# Points that a line would not show.
is_alone <- function(y) is.na(c(NA, y[-length(y)])) & is.na(c(y[-1], NA))

draw_line <- function(x, y, colour, width) {
  alone <- is_alone(y)
  graphics::lines(x, y, col = colour, lwd = width)
  graphics::points(x[alone], y[alone], col = colour, pch = 20, cex = 0.4)
}

# Points are smaller as they crowd.
point_size <- function(y) min(max(10 / sqrt(sum(!is.na(y))), 0.2), 0.7)

draw_series <- function(x, y) draw_line(x, y, GREY, 0.7)

# Limits are open triangles, which point to where the value lies.
draw_measured <- function(x, points) {
  graphics::points(
    x, points$value,
    col = POINTS, pch = c(6, 16, 2)[points$sign + 2], cex = point_size(points$value)
  )
}

draw_band <- function(x, band, colour = BLUE, alpha = 0.3) {
  known <- !is.na(band$lower)
  if (graphics::par("ylog")) band$lower <- pmax(band$lower, 10^graphics::par("usr")[[3]])
  x <- x[known]
  band <- band[known, ]
  graphics::polygon(
    c(x, rev(x)), c(band$lower, rev(band$upper)),
    col = grDevices::adjustcolor(colour, alpha), border = NA
  )
}

series_label <- function(fit) {
  paste0(names(fit$series)[[2]], if (!is.null(fit$units)) paste0(" (", fit$units, ")"))
}

adjusted_title <- function(about) paste("With the", about$taken_out, "taken out")

fault_title <- function(about) if (!is.null(about$fault)) paste("Not to be relied on:", about$fault)

headline <- function(fit, level) forward("_r.figures.headline", fit = fit, level = level)

# A panel that shows the series in its own units.
series_panel <- function(.time, .y, .fit, .is_log, ...) {
  settings <- list(ylab = series_label(.fit), log = if (.is_log) "y" else "")
  panel(.time, if (.is_log) .y[.y > 0] else .y, settings, ...)
}

# One panel, so that it takes its place in a layout and can be drawn on.
plot.longwave <- function(x, level = 0.95, ..., adjusted = TRUE) {
  if (!isTRUE(adjusted) && !isFALSE(adjusted)) refuse("adjusted must be TRUE or FALSE.")
  draw_trend(x, level, adjusted, NULL, ...)
  invisible(x)
}

# Gives the fit's overview. The names have dots so that no graphical argument matches them in part.
draw_trend <- function(.fit, .level, .adjusted, .title, ...) {
  about <- overview(.fit)
  band <- lw_trend(.fit, .level)
  wide <- lw_trend(.fit, .level, simultaneous = TRUE)
  has_terms <- nzchar(about$taken_out)
  shows_terms <- has_terms && !.adjusted
  points <- if (.adjusted) about$adjusted else about$observed
  is_averaged <- .adjusted && about$is_averaged
  heights <- c(points$value, wide$lower, wide$upper)
  series_panel(band$time, heights, .fit, about$has_log_axis && !is_averaged, ...)
  if (shows_terms) draw_line(band$time, about$fitted, FITTED, 1)
  if (about$as_points || is_averaged) {
    draw_measured(band$time[points$place], points)
  } else {
    draw_series(band$time, .fit$series[[2]])
  }
  draw_band(band$time, wide, alpha = 0.15)
  draw_band(band$time, band)
  graphics::lines(band$time, band$mean, col = BLUE, lwd = 2)
  ends <- stats::na.omit(band$mean)
  graphics::legend(
    if (ends[[1]] <= ends[[length(ends)]]) "topleft" else "topright",
    c("trend", paste0(100 * .level, "% band", c("", ", all times at once")), "fitted"[shows_terms]),
    col = c(BLUE, grDevices::adjustcolor(BLUE, 0.4), grDevices::adjustcolor(BLUE, 0.15), FITTED),
    lwd = c(2, 8, 8, 1), bty = "n", cex = 0.85
  )
  # The finding would run into a title of the user's own.
  is_titled <- !is.null(.title) || "main" %in% names(list(...))
  title <- if (is_titled) c(fault_title(about), .title) else headline(.fit, .level)
  subtitle(c(
    title, if (has_terms && .adjusted) adjusted_title(about), if (is_averaged) about$averaging
  ))
  about
}

# Above the panel, in as many lines as it takes, and smaller if they would not fit the margin.
subtitle <- function(parts) {
  text <- paste(parts, collapse = ". ")
  if (!nzchar(text)) return()
  across <- graphics::strwidth(text, "inches") / graphics::par("pin")[[1]]
  size <- min(0.85, sqrt(0.75 * max(graphics::par("mar")[[3]] - 0.5, 1) / across))
  lines <- strwrap(text, 0.95 * nchar(text) / (across * size))
  heights <- 0.3 + size * (rev(seq_along(lines)) - 1)
  graphics::mtext(lines, adj = 0, line = heights, cex = size * graphics::par("cex"))
}

lw_plot_forecast <- function(fit, newdata = NULL, n.ahead = NULL, level = 0.95, ...) {
  n.ahead <- checked_horizon(n.ahead, as_rows(newdata))
  future <- stats::predict(checked_fit(fit), newdata, n.ahead, level)
  shown <- utils::tail(seq_len(nrow(fit$series)), max(120, 4 * nrow(future)))
  time <- fit$series$time[shown]
  y <- observed(fit)[shown]
  about <- overview(fit)
  series_panel(c(time, future$time), c(y, future$lower, future$upper), fit, about$has_log_axis, ...)
  if (about$as_points) {
    points <- as.data.frame(about$observed)
    points$value <- with_offset(points$value, offset_on_grid(fit)[points$place], fit$model)
    points <- points[points$place %in% shown, ]
    draw_measured(fit$series$time[points$place], points)
  } else {
    draw_series(time, y)
  }
  if (nrow(future) == 1) {
    graphics::segments(future$time, future$lower, future$time, future$upper, col = ORANGE)
  }
  draw_band(future$time, future, ORANGE)
  type <- if (nrow(future) == 1) "p" else "l"
  graphics::lines(future$time, future$mean, type = type, col = ORANGE, lwd = 2)
  subtitle(fault_title(about))
  invisible(future)
}

lw_plot_inclusion <- function(fit, ...) {
  shares <- lw_inclusion(fit)
  settings <- list(xlim = c(0, 1), pch = 19, xlab = "probability of inclusion")
  do.call(
    graphics::dotchart,
    c(list(utils::tail(sort(shares), 30)), utils::modifyList(settings, list(...)))
  )
  graphics::abline(v = 0.5, col = GREY, lty = 2)
  invisible(shares)
}

lw_plot_diagnostics <- function(fit) {
  about <- overview(fit)
  residuals <- about$gaussian_residuals
  before <- graphics::par(mfrow = c(3, 2), mar = c(4, 4, 2, 1))
  on.exit(graphics::par(before))
  panel(fit$series$time, residuals, list(ylab = "residual", main = about$residuals_title))
  draw_series(fit$series$time, residuals)
  draw_scales(fit$scales)
  table <- fit$parameters
  worst_first <- rownames(table)[order(table$ess_bulk)]
  for (name in utils::head(union(intersect(c("d", "slope"), worst_first), worst_first), 4)) {
    row <- table[name, ]
    graphics::matplot(
      t(fit$draws[[name]]),
      type = "l", lty = 1, lwd = 0.5, col = CHAIN_COLOURS, bty = "l", xlab = "draw", ylab = name,
      main = sprintf("%.0f effective draws, R-hat %.3f", row$ess_bulk, row$r_hat)
    )
  }
  invisible(fit)
}

draw_scales <- function(scales) {
  if (is.null(scales)) return()
  panel(
    scales$period, unlist(scales[c("lower", "upper", "observed", "detrended")]),
    list(log = "xy", xlab = "period (steps)", ylab = "variance", main = "Variance by scale")
  )
  draw_band(scales$period, scales, alpha = 0.2)
  graphics::lines(scales$period, scales$fitted, col = BLUE)
  graphics::points(scales$period, scales$observed, col = GREY)
  graphics::points(scales$period, scales$detrended, col = ORANGE, pch = 20)
  graphics::legend(
    "topleft", c("fitted noise", "observed", "without the trend"),
    col = c(BLUE, GREY, ORANGE), lty = c(1, NA, NA), pch = c(NA, 1, 20), bty = "n"
  )
}
