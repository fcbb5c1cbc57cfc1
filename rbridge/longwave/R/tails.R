# Questions about the whole law of the series, and their figures.

quantile.longwave <- function(x, probs = c(0.1, 0.5, 0.9), newdata = NULL, level = 0.95, ...) {
  refuse_extras(..., .known = names(formals()))
  if (!length(probs)) refuse("probs is empty; give at least one, such as 0.9.")
  tables <- lapply(probs, function(q) {
    table <- ask_law(x, "Fit.quantile", newdata, q = q, level = level)
    band <- c("mean", "lower", "upper")
    cbind(table[setdiff(names(table), band)], prob = q, table[band])
  })
  do.call(rbind, tables)
}

lw_exceedance <- function(fit, value, newdata = NULL, level = 0.95, below = NULL) {
  ask_law(fit, "Fit.exceedance", newdata, value = value, level = level, below = below)
}

lw_return_level <- function(fit, period, newdata = NULL, level = 0.95, below = NULL) {
  ask_law(fit, "Fit.return_level", newdata, period = period, level = level, below = below)
}

lw_risk_ratio <- function(fit, value, between, level = 0.95, below = NULL) {
  between <- two_states(checked_fit(fit), between)
  one_row(forward("Fit.risk_ratio", self = fit, .drop = "fit"))
}

# By time, or beside the rows of `newdata`.
ask_law <- function(fit, target, newdata, ...) {
  X <- scenarios(checked_fit(fit), newdata)
  table <- forward(target, self = fit, X = X, ..., .drop = c("fit", "target", "newdata"))
  if (is.null(newdata)) by_time(table, fit) else cbind(as_rows(newdata), table[-1])
}

# The covariates as they were fitted. Those of a formula that `rows` leaves out stay at their means.
scenarios <- function(fit, rows) {
  if (is.null(rows)) return(NULL)
  rows <- as_rows(rows)
  model <- fit$model
  if (is.null(model) || !length(fit$covariates)) return(rows)
  if (!is.data.frame(rows) || !all(names(rows) %in% model$variables)) {
    refuse("newdata must name only variables of the formula: ", toString(model$variables), ".")
  }
  labels <- attr(model$terms, "term.labels")
  is_given <- vapply(labels, function(term) all(all.vars(str2lang(term)) %in% names(rows)), NA)
  if (!any(is_given)) refuse("newdata must give all the variables of at least one term.")
  absent <- setdiff(model$variables, names(rows))
  first <- which.max(stats::complete.cases(model$frame))
  rows[absent] <- fit$given[rep(first, nrow(rows)), absent, drop = FALSE]
  matrix <- stats::model.matrix(fit, data = rows)
  matrix[, attr(matrix, "assign") %in% which(is_given), drop = FALSE]
}

two_states <- function(fit, between) {
  if (!is.data.frame(between) && is.list(between) && is.null(names(between))) {
    if (!all(vapply(between, function(own) !is.null(names(own)), NA))) return(between)
    between <- do.call(rbind, lapply(between, function(own) as_rows(as.list(own))))
  }
  if (is.list(between) && !is_time(between)) scenarios(fit, between) else as.list(between)
}

lw_plot_quantiles <- function(fit, probs = c(0.1, 0.5, 0.9), by = NULL, level = 0.95, ...) {
  draw_tails(fit, "quantile", list(q = probs, by = by, level = level), ...)
}

lw_plot_exceedance <- function(fit, value, by = NULL, level = 0.95, below = NULL, ...) {
  draw_tails(fit, "exceedance", list(value = value, by = by, level = level, below = below), ...)
}

lw_plot_return_level <- function(fit, period = 100, by = NULL, level = 0.95, below = NULL, ...) {
  draw_tails(fit, "return_level", list(period = period, by = by, level = level, below = below), ...)
}

lw_plot_risk_ratio <- function(fit, value, between, level = 0.95, below = NULL, ...) {
  between <- two_states(checked_fit(fit), between)
  asked <- list(value = value, between = between, level = level, below = below)
  draw_tails(fit, "risk_ratio", asked, ...)
}

draw_tails <- function(.fit, .kind, .asked, ...) {
  panels <- forward(
    "_r.figures.tails",
    fit = checked_fit(.fit), kind = .kind, asked = mapping_for_python(.asked),
    .drop = c(".fit", ".kind", ".asked")
  )
  if (length(panels) > 1) {
    before <- stack_panels(c(1, 1))
    on.exit(graphics::par(before))
    graphics::par(mar = graphics::par("mar") + c(2, 0, 0, 0))
  }
  draw_tail_panel(panels[[1]], ...)
  for (own in panels[-1]) draw_tail_panel(own)
  invisible(.fit)
}

draw_tail_panel <- function(.shown, ...) {
  curves <- .shown$curves
  points <- .shown$points
  heights <- c(unlist(lapply(curves, `[`, c("lower", "upper"))), points$value)
  if (length(.shown$y_limits)) heights <- .shown$y_limits
  is_log <- c(x = .shown$x_scale == "log", y = .shown$y_scale == "log")
  if (is_log[["y"]]) heights <- heights[heights > 0]
  settings <- list(
    xlab = .shown$x_label, ylab = .shown$y_label, log = paste(names(which(is_log)), collapse = "")
  )
  panel(c(curves[[1]][[1]], points[[1]]), heights, settings, ...)
  colours <- rep_len(CHAIN_COLOURS, length(curves))
  for (k in seq_along(curves)) {
    draw_band(curves[[k]][[1]], curves[[k]], colours[[k]], 0.18)
    graphics::lines(curves[[k]][[1]], curves[[k]]$mean, col = colours[[k]], lwd = 2)
  }
  if (!is.null(points)) draw_measured(points[[1]], points)
  graphics::abline(h = .shown$across, v = .shown$upright, lty = 3)
  graphics::legend("topleft", names(curves), col = colours, lwd = 2, bty = "n", cex = 0.85)
  subtitle(.shown$title)
}
