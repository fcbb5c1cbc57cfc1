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
  if (adjusts) series <- rbind(series, curve(about$adjusted, last))
  alone <- stats::ave(series$values, series$panel, FUN = is_alone) == 1
  band <- lw_trend(object, level)

  ggplot2::ggplot(series, ggplot2::aes(x = .data$time)) +
    list(
      line(series, GREY, 0.3),
      ggplot2::geom_point(
        ggplot2::aes(y = .data$values), series[alone, ],
        colour = GREY, size = 0.3, na.rm = TRUE
      ),
      ribbon(lw_trend(object, level, simultaneous = TRUE), 0.15),
      ribbon(band, 0.3),
      line(curve(band$mean, last), BLUE, 0.8),
      if (adjusts) line(curve(about$fitted, panels[[1]]), ORANGE, 0.3),
      if (adjusts) ggplot2::facet_wrap("panel", ncol = 1, scales = "free_y"),
      if (about$is_logarithmic) ggplot2::scale_y_log10(),
      ggplot2::labs(
        x = NULL, y = series_label(object), subtitle = fault_title(about),
        caption = paste0("The trend, with ", 100 * level, "% bands at each time and at all at once")
      )
    )
}
