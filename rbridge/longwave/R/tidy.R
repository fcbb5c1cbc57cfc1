# The verbs of broom, which are registered if the package generics is loaded.

# The parameters that add to the series, and so are factors once the series is a logarithm.
EFFECTS <- "^(slope|net_slope|acceleration|beta|amplitude|step|bend|decay|impact)(\\[|$)"

tidy.longwave <- function(x, conf.int = FALSE, conf.level = 0.95, ..., exponentiate = FALSE) {
  refuse_extras(..., .known = names(formals()))
  if (missing(conf.int)) conf.int <- !missing(conf.level)
  if (!isTRUE(exponentiate) && !isFALSE(exponentiate)) refuse("exponentiate must be TRUE or FALSE.")
  table <- as.data.frame(summary(x, level = conf.level)$coefficients)
  if (exponentiate) {
    rows <- grepl(EFFECTS, rownames(x$parameters))
    table[rows, c("mean", "lower", "upper")] <- exp(table[rows, c("mean", "lower", "upper")])
  }
  cbind(
    tidy_table(rownames(table), table$mean, table$sd, if (conf.int) table),
    ess = table$ess_bulk, rhat = table$r_hat
  )
}

tidy.lw_memory <- function(x, conf.int = FALSE, conf.level = x$level, ...) {
  refuse_extras(..., .known = names(formals()))
  if (missing(conf.int)) conf.int <- !missing(conf.level)
  if (!identical(conf.level, x$level)) {
    refuse("The intervals are at level ", x$level, "; give lw_estimate_d() another level.")
  }
  table <- x$parameters
  tidy_table(rownames(table), table$estimate, table$se, if (conf.int) table)
}

tidy.lw_penalized <- function(x, ...) {
  refuse_extras(...)
  data.frame(term = names(x$beta), estimate = unname(x$beta))
}

tidy.lw_variance_test <- function(x, ...) {
  refuse_extras(...)
  data.frame(statistic = x$statistic, p.value = x$pvalue, parameter = x$df, method = x$method)
}

tidy_table <- function(term, estimate, std.error, limits) {
  table <- data.frame(term, estimate, std.error)
  if (is.null(limits)) table else cbind(table, conf.low = limits$lower, conf.high = limits$upper)
}

glance.longwave <- function(x, ...) {
  refuse_extras(...)
  about <- overview(x)
  table <- x$parameters
  mean_of <- function(name) table$mean[match(name, rownames(table))]
  data.frame(
    trend = about$trend, noise = x$noise, slope = mean_of("slope"), d = mean_of("d"),
    sigma = stats::sigma(x), ess = min(table$ess_bulk, na.rm = TRUE),
    rhat = max(table$r_hat, na.rm = TRUE), reliable = is.null(about$fault),
    nobs = x$n_observed, n_missing = x$n_missing
  )
}

augment.longwave <- function(x, data = NULL, newdata = NULL, conf.level = 0.95, ...) {
  refuse_extras(..., .known = names(formals()))
  if (!is.null(newdata)) {
    if (!is.null(data)) refuse("Give data or newdata, not both.")
    table <- stats::predict(x, newdata, level = conf.level)
    rows <- plain_rows(newdata)
    if (!any(c("time", x$time_name) %in% names(rows))) rows <- cbind(table["time"], rows)
    return(with_band(rows, table))
  }
  rows <- if (is.null(data)) own_rows(x) else plain_rows(data)
  if (nrow(rows) != length(x$rows)) {
    refuse(
      "data has ", nrow(rows), " rows, and the fit was made from ", length(x$rows),
      "; pass other rows as newdata."
    )
  }
  rows <- with_band(rows, lw_fitted(x, conf.level)[x$rows, ])
  rows$.resid <- as.vector(stats::residuals(x))
  rows$.trend <- lw_trend(x)$mean[x$rows]
  rows
}

plain_rows <- function(data) {
  as.data.frame(if (is.data.frame(data)) data else without_times(data))
}

own_rows <- function(fit) {
  rows <- fit$series
  rows[[2]] <- observed(fit)
  rows <- `rownames<-`(rows[fit$rows, ], NULL)
  if (!is.null(fit$time_name)) names(rows)[[1]] <- fit$time_name
  given <- fit[["given"]]
  if (is.null(given)) return(rows)
  cbind(rows, given[setdiff(names(given), names(rows))])
}

with_band <- function(rows, band) {
  rows[c(".fitted", ".lower", ".upper")] <- band[c("mean", "lower", "upper")]
  rows
}
