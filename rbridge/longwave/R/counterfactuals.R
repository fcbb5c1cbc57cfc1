# What would have been, and sums and changes.

lw_impact <- function(fit, level = 0.95) {
  table <- forward("Fit.impact", self = without_offset(fit), .drop = "fit")
  table[c("start", "end")] <- lapply(table[c("start", "end")], restyle_times, fit$time_example)
  table
}

lw_counterfactual <- function(fit, level = 0.95) {
  by_time(forward("Fit.counterfactual", self = without_offset(fit), .drop = "fit"), fit)
}

lw_fitted_draws <- function(fit, X = NULL) {
  paths <- forward("Fit.fitted_draws", self = checked_fit(fit), X = supposed(X, fit), .drop = "fit")
  table_with_offset(as_paths(paths, fit), offset_on_grid(fit), fit)
}

lw_total <- function(fit, every, weights = NULL, level = 0.95, year_start = NULL, X = NULL) {
  table <- forward(
    "Fit.total",
    self = without_offset(fit), weights = weights_for_python(weights), X = supposed(X, fit),
    .drop = "fit"
  )
  by_time(table, fit)
}

lw_change <- function(fit, between, weights = NULL, level = 0.95) {
  forward(
    "Fit.change",
    self = without_offset(fit), between = as.list(between), weights = weights_for_python(weights),
    .drop = "fit"
  )
}

lw_plot_impact <- function(fit, level = 0.95, ...) {
  shown <- forward("_r.figures.impact", fit = without_offset(fit))
  table <- lw_counterfactual(fit, level)
  about <- overview(fit)
  time <- table$time
  since <- seq(shown$marks[[1]], nrow(table))
  before <- stack_panels(c(2, 1, 1))
  on.exit(graphics::par(before))
  y <- fit$series[[2]]
  series_panel(time, c(y, table$lower[since], table$upper[since]), fit, about$has_log_axis, ...)
  draw_line(time, about$fitted, FITTED, 1)
  draw_measured(time[about$observed$place], about$observed)
  draw_band(time[since], table[since, ], alpha = 0.2)
  graphics::lines(time[since], table$mean[since], col = BLUE, lwd = 2)
  graphics::legend(
    "topleft", c("fitted", "would have been"),
    col = c(FITTED, BLUE), lwd = 1:2, horiz = TRUE, bty = "n", cex = 0.85
  )
  graphics::abline(v = time[shown$marks], lty = 3)
  subtitle(shown$title)
  for (name in names(shown$panels)) {
    band <- stats::setNames(table[paste0(name, c("_lower", "_upper"))], c("lower", "upper"))
    panel_below(time, c(0, band$lower, band$upper), series_label(fit))
    graphics::abline(h = 0, lwd = 0.6)
    graphics::abline(v = time[shown$marks], lty = 3)
    draw_band(time, band, ORANGE, 0.2)
    graphics::lines(time, table[[name]], col = ORANGE, lwd = 2)
    subtitle(shown$panels[[name]])
  }
  invisible(table)
}

# Python sees the series without its offset, so its sums would be of something else.
without_offset <- function(fit) {
  if (!is.null(checked_fit(fit)$model$offset)) {
    refuse("This needs a fit without an offset; give it as a covariate, or take it off the series.")
  }
  fit
}

# A formula's variables are turned into its columns. Those that X leaves out stay as they were.
supposed <- function(X, fit) {
  if (is.null(X)) return(NULL)
  times <- times_in(X, fit)
  X <- without_times(X)
  if (is.null(dim(X)) && is.null(names(X))) X <- cbind(X, deparse.level = 0)
  if (is.matrix(X) && is.null(colnames(X))) return(X)
  X <- as.data.frame(if (is.matrix(X)) X else as.list(X), optional = TRUE)
  if (!is.null(times)) X <- X[setdiff(names(X), setdiff(c(fit$time_name, "time"), fit$covariates))]
  if (!is.null(fit$model)) {
    own <- fit$given[setdiff(names(fit$given), names(X))]
    unknown <- setdiff(names(X), fit$model$variables)
    if (length(unknown) == length(X)) refuse("X names '", unknown[[1]], "', which is no covariate.")
    if (length(own) && !nrow(X) %in% c(1, nrow(own))) {
      refuse("X has ", nrow(X), " rows; give one, or ", nrow(own), ", or every covariate.")
    }
    if (length(own)) X <- cbind(own, X)
    known <- stats::complete.cases(X[intersect(names(X), fit$model$variables)])
    columns <- future_covariates(fit$model, X[known, , drop = FALSE], sum(known))$X
    X <- columns[replace(cumsum(known), !known, NA), , drop = FALSE]
  }
  table_for_python(X, "X", if (length(times) == nrow(X)) list(time = times))
}

weights_for_python <- function(weights) {
  if (is.null(times_of(weights)[["time"]])) return(weights)
  series_for_python(as_series(weights, "weights"), "weights")
}

# Each item of a list is a time or a start and an end, and each item of a vector is a time.
interventions_for_python <- function(interventions) {
  if (is.data.frame(interventions) || is.matrix(interventions)) {
    ends <- lapply(as.data.frame(interventions), as.list)
    interventions <- do.call(Map, c(list, unname(ends)))
  }
  if (!length(interventions)) return(NULL)
  lapply(as.list(interventions), function(ends) {
    lapply(as.list(ends), function(time) if (!is.na(time)) time)
  })
}
