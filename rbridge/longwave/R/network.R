# Networks: many sites, one answer.

lw_fit_network <- function(Y, X = NULL, time = NULL, by = NULL, y = NULL, coordinates = NULL,
                           trend = "wavelet", noise = "flexible", family = NULL, cycles = NULL,
                           steps = NULL, lags = NULL, effects = NULL, transform = NULL,
                           sigma = NULL, censored = NULL, exposure = NULL, robust = FALSE,
                           stalls = NULL, units = NULL, chains = 4, draws = NULL, warmup = NULL,
                           seed = NULL, threads = NULL, progress = NULL) {
  data <- if (is.null(by)) {
    wide_for_python(Y, X, time, sigma, censored, exposure, steps, lags)
  } else {
    long_for_python(Y, X, time, sigma, censored, exposure, steps)
  }
  if (is.null(by) && !is.null(coordinates)) coordinates <- places_for_python(coordinates)
  parts <- forward(
    "fit_network",
    Y = data$Y, X = data$X, time = data$time, sigma = data$sigma, censored = data$censored,
    steps = data$steps, lags = lags_for_python(lags), cycles = cycles_for_python(cycles),
    effects = effects_for_python(effects), exposure = data$exposure, family = family_name(family)
  )
  new_network(parts, data$example)
}

# Rows are paired by their names, if they have any.
places_for_python <- function(places) {
  places <- as.data.frame(places)
  named <- if (.row_names_info(places) > 0) list(time = rownames(places))
  table_for_python(places, "coordinates", named)
}

new_network <- function(parts, time_example = NULL) {
  parts$parameters <- named_rows(parts$parameters)
  parts$sites <- with_change_dates(parts$sites, time_example)
  as_result(c(parts, list(time_example = time_example)), "lw_network")
}

is_network <- function(x) inherits(x, "lw_network")

checked_network <- function(network) {
  if (!is_network(network)) refuse("network must be a result of lw_fit_network().")
  network
}

summary.lw_network <- function(object, level = 0.95, ...) {
  refuse_extras(..., .known = "level")
  named_rows(forward("Network.summary", self = object, .drop = "object"))
}

lw_site <- function(network, site) {
  parts <- forward("Network.__getitem__", self = checked_network(network), .drop = "network")
  new_fit(parts, time_example = network$time_example)
}

lw_difference <- function(network, a, b, level = 0.95) {
  one_row(forward("Network.difference", self = checked_network(network), .drop = "network"))
}

lw_adjusted <- function(network, fill = FALSE) {
  by_time(forward("Network.adjusted", self = checked_network(network), .drop = "network"), network)
}

network_figures <- function(network, level) {
  forward("_r.networks.figures", network = checked_network(network))
}

plot.lw_network <- function(x, level = 0.95, ...) {
  about <- network_figures(x, level)
  band <- lw_trend(x, level)
  settings <- list(ylab = about$label, log = if (about$is_logarithmic) "y" else "")
  settings <- c(settings, list(main = about$headline, cex.main = 0.9, font.main = 1))
  panel(band$time, c(about$values, band$lower, band$upper), settings, ...)
  times <- rep(band$time, length.out = length(about$values))
  graphics::points(times, about$values, col = GREY, pch = 16, cex = point_size(about$values))
  draw_line(band$time, about$regional, FITTED, 0.8)
  draw_band(band$time, band)
  draw_line(band$time, band$mean, BLUE, 2)
  invisible(x)
}

lw_plot_sites <- function(network, level = 0.95, ...) {
  about <- network_figures(network, level)
  slopes <- about$slopes[order(about$slopes$mean), ]
  places <- seq_len(nrow(slopes))
  margins <- graphics::par(mar = c(4.1, 1.5 + 0.4 * min(max(nchar(slopes[[1]])), 25), 2.1, 1.1))
  on.exit(graphics::par(margins))
  settings <- list(xlab = about$slope_label, ylab = "", yaxt = "n", main = about$fault)
  panel(c(slopes$lower, slopes$upper, 0), places, settings, ...)
  graphics::rect(
    about$region$lower, -nrow(slopes), about$region$upper, 2 * nrow(slopes),
    col = grDevices::adjustcolor(BLUE, 0.15), border = NA
  )
  graphics::abline(v = c(0, about$region$mean), col = c(POINTS, BLUE))
  colours <- ifelse(slopes$lower > 0 | slopes$upper < 0, ORANGE, GREY)
  graphics::segments(slopes$lower, places, slopes$upper, col = colours)
  graphics::points(slopes$mean, places, col = colours, pch = 16, cex = 0.7)
  graphics::axis(2, places, slopes[[1]], las = 1, cex.axis = 0.7, tick = FALSE)
  invisible(network)
}

lw_plot_map <- function(network, level = 0.95, ...) {
  about <- network_figures(network, level)
  places <- about$coordinates
  if (is.null(places)) refuse("A map needs the sites' places; fit again with coordinates.")
  slopes <- about$slopes
  settings <- list(xlab = names(places)[[2]], ylab = names(places)[[3]], main = about$fault)
  panel(places[[2]], places[[3]], c(settings, list(asp = about$aspect)), ...)
  reach <- max(abs(slopes$mean))
  shades <- grDevices::hcl.colors(101, "RdBu", rev = TRUE)
  graphics::points(
    places[[2]], places[[3]],
    pch = 21, cex = 1.8, bg = shades[51 + round(50 * slopes$mean / reach)],
    lwd = ifelse(slopes$lower > 0 | slopes$upper < 0, 2.5, 0.5)
  )
  graphics::legend(
    "topright", format(c(reach, 0, -reach), digits = 2),
    pch = 21, pt.bg = shades[c(101, 51, 1)], title = about$slope_label, bty = "n", cex = 0.7
  )
  invisible(network)
}
