# Judging fits by values that they have not seen, and R's verbs that would judge them otherwise.

lw_compare <- function(fits, origins = 8, pointwise = FALSE, threads = NULL) {
  if (!is.list(fits) || inherits(fits, "longwave") || length(fits) < 2) {
    refuse("fits must be a list of two or more fits, as in list(a = fit, b = other).")
  }
  fits <- lapply(fits, checked_fit)
  labels <- if (is.null(names(fits))) character(length(fits)) else names(fits)
  labels <- make.unique(ifelse(nzchar(labels), labels, paste("model", seq_along(fits))))
  if (length(unique(lapply(fits, function(fit) fit$model$offset))) > 1) {
    refuse("The fits have different offsets; give each the same one, or make it a covariate.")
  }
  named <- tagged("mapping", names = as.list(labels), items = lapply(unname(fits), to_python, "fits"))
  table <- forward("compare", fits = named)
  if (isTRUE(pointwise)) by_time(table, fits[[1]]) else table
}

lw_backtest <- function(fit, horizon, origins = 20, level = 0.95, threads = NULL) {
  forward("Fit.backtest", self = checked_fit(fit), .drop = "fit")
}

anova.longwave <- function(object, ...) {
  if (!...length()) {
    refuse(
      "Correlated noise leaves no sums of squares to share among the terms; ",
      "use confint(), or give anova() two or more fits to compare."
    )
  }
  fits <- list(object, ...)
  written <- vapply(as.list(substitute(list(object, ...)))[-1], deparse, "", nlines = 1)
  given <- if (is.null(names(fits))) character(length(fits)) else names(fits)
  if (!all(is_fit <- vapply(fits, inherits, NA, "longwave"))) {
    if (any(named <- nzchar(given) & !is_fit)) do.call(refuse_extras, fits[named])
    other <- written[!is_fit][[1]]
    refuse("anova() compares longwave fits by their predictions, and ", other, " is not one.")
  }
  lw_compare(stats::setNames(fits, ifelse(nzchar(given), given, written)))
}

# AIC() and BIC() ask for this.
logLik.longwave <- function(object, ...) {
  refuse(
    "A fit is a posterior, with no maximum of the likelihood and no fixed number of parameters, ",
    "so it has no logLik, AIC or BIC; use lw_compare()."
  )
}

extractAIC.longwave <- function(fit, scale, k, ...) logLik.longwave(fit)

loo.longwave <- function(x, ...) {
  refuse(
    "loo and waic need independent points, and would flatter a trend or noise that has seen a ",
    "point's neighbours; use lw_compare(), which foretells each value from earlier ones alone."
  )
}

waic.longwave <- loo.longwave
