# The figure of a fit for ggplot2, which is registered if that package is loaded.

utils::globalVariables(".data")

autoplot.longwave <- function(object, level = 0.95, ...) {
  refuse_extras(..., .known = "level")
  about <- overview(object)
  adjusts <- nzchar(about$taken_out)
  panels <- c("Observed and fitted", if (adjusts) adjusted_title(about))
  last <- panels[[length(panels)]]
  in_panel <- function(table, name) cbind(table, panel = factor(name, panels))
  curve <- function(values, name) in_panel(data.frame(time = object$series$time, values), name)
  line <- function(table, colour, width) {
    ggplot2::geom_line(
      ggplot2::aes(y = .data$values), table,
      colour = colour, linewidth = width, na.rm = TRUE
    )
  }
  ribbon <- function(band, alpha) {
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper), in_panel(band, last),
      fill = BLUE, alpha = alpha, na.rm = TRUE
    )
  }
  series <- curve(object$series[[2]], panels[[1]])
  measured <- function(points, name) {
    table <- data.frame(time = object$series$time[points$place], values = points$value)
    in_panel(cbind(table, shape = c(6, 16, 2)[points$sign + 2]), name)
  }
  points <- measured(about$adjusted, last)
  if (adjusts) points <- rbind(measured(about$observed, panels[[1]]), points)
  dots <- function(table, colour, size) {
    ggplot2::geom_point(
      ggplot2::aes(y = .data$values), table,
      colour = colour, size = size, shape = 16, na.rm = TRUE
    )
  }
  fitted <- curve(about$fitted, panels[[1]])
  band <- lw_trend(object, level)

  ggplot2::ggplot(series, ggplot2::aes(x = .data$time)) +
    list(
      if (adjusts) line(fitted, FITTED, 0.4),
      if (adjusts) dots(fitted[is_alone(fitted$values), ], FITTED, 0.6),
      if (about$as_points || about$is_averaged) {
        ggplot2::geom_point(
          ggplot2::aes(y = .data$values), points,
          colour = POINTS, size = 2 * point_size(object$series[[2]]), shape = points$shape
        )
      } else {
        list(line(series, GREY, 0.3), dots(series[is_alone(series$values), ], GREY, 0.6))
      },
      ribbon(lw_trend(object, level, simultaneous = TRUE), 0.15),
      ribbon(band, 0.3),
      line(curve(band$mean, last), BLUE, 0.8),
      if (adjusts) ggplot2::facet_wrap("panel", ncol = 1, scales = "free_y"),
      if (about$is_logarithmic) ggplot2::scale_y_log10(),
      ggplot2::labs(
        x = NULL, y = series_label(object),
        subtitle = paste(strwrap(headline(object, level), 85), collapse = "\n"),
        caption = paste0("The trend, with ", 100 * level, "% bands at each time and at all at once")
      )
    )
}
