# What a fit offers. Whatever is not stored in the R object is asked of Python, which rebuilds the
# fit from the bytes in `state`; so the object holds no pointer, and survives saveRDS().

print.longwave <- function(x, ...) print.lw_result(x, ...)

summary.longwave <- function(object, level = 0.95, ...) {
  refuse_extras(..., .known = "level")
  table <- object$parameters
  if (!identical(level, 0.95)) {
    table <- named_rows(forward("Fit.summary", self = object, .drop = "object"))
  }
  rownames(table) <- coefficient_names(object)
  kept <- c(
    "call", "noise", "n_observed", "n_missing", "time_unit", "seed", "warnings", "notes", "finding",
    "status", "choices"
  )
  structure(
    c(list(coefficients = as.matrix(table), level = level), object[intersect(kept, names(object))]),
    class = "summary.longwave"
  )
}

print.summary.longwave <- function(x, digits = 4, ...) {
  refuse_extras(..., .known = "digits")
  if (!is.null(x$call)) writeLines(c("Call:", deparse(x$call, nlines = 6), ""))
  cat(x$n_observed, " observed, ", x$n_missing, " missing; ", x$noise, " noise.\n", sep = "")
  cat("Posterior, with ", 100 * x$level, "% intervals", sep = "")
  cat(if ("slope" %in% rownames(x$coefficients)) paste(" and the slope per", x$time_unit))
  cat(":\n")
  shown <- formatC(x$coefficients, digits = digits, format = "g")
  shown[, "ess_bulk"] <- sprintf("%.0f", x$coefficients[, "ess_bulk"])
  shown[, "r_hat"] <- sprintf("%.3f", x$coefficients[, "r_hat"])
  print(shown, quote = FALSE, right = TRUE)
  remarks <- c(sprintf("Note: %s", x$notes), sprintf("Warning: %s", x$warnings))
  writeLines(c("", strwrap(remarks, exdent = 2), strwrap(x$finding)))
  invisible(x)
}

coef.longwave <- function(object, ...) {
  refuse_extras(..., .moot = "complete")
  by_either_name(stats::setNames(object$parameters$mean, coefficient_names(object)), object)
}

confint.longwave <- function(object, parm, level = 0.95, ...) {
  limits <- summary(object, level = level, ...)$coefficients[, c("lower", "upper"), drop = FALSE]
  tails <- 50 + c(-50, 50) * level
  colnames(limits) <- paste(format(tails, trim = TRUE, scientific = FALSE, digits = 3), "%")
  if (missing(parm)) return(limits)
  parm <- spelled_as_in(parm, rownames(limits), object$covariates)
  if (is.character(parm) && length(unknown <- setdiff(parm, rownames(limits)))) {
    known <- toString(rownames(limits), width = 80)
    refuse("parm must be among ", known, ", not ", unknown[[1]], ".")
  }
  limits[parm, , drop = FALSE]
}

vcov.longwave <- function(object, ...) {
  refuse_extras(..., .moot = "complete")
  draws <- as.matrix(object)
  colnames(draws) <- coefficient_names(object)
  stats::cov(draws)
}

nobs.longwave <- function(object, ...) {
  refuse_extras(..., .moot = "use.fallback")
  object$n_observed
}

formula.longwave <- function(x, ...) {
  refuse_extras(..., .moot = "env")
  stats::formula(stats::terms(x))
}

terms.longwave <- function(x, ...) {
  refuse_extras(..., .moot = "data")
  if (is.null(x$model)) refuse("This fit was not made from a formula.")
  x$model$terms
}

model.frame.longwave <- function(formula, ...) {
  refuse_extras(...)
  if (is.null(formula$model$frame)) {
    refuse("This fit has no model frame; make it again, from a formula.")
  }
  formula$model$frame
}

model.matrix.longwave <- function(object, data = NULL, ...) {
  refuse_extras(..., .known = "data")
  terms <- stats::delete.response(stats::terms(object))
  frame <- if (is.null(data)) stats::model.frame(object) else new_frame(object$model, data)
  stats::model.matrix(terms, frame, contrasts.arg = object$model$contrasts)
}

sigma.longwave <- function(object, ...) {
  refuse_extras(..., .moot = "use.fallback")
  mean(sqrt(Reduce(`+`, object$draws[startsWith(names(object$draws), "sigma2")])))
}

simulate.longwave <- function(object, nsim = 1, seed = NULL, ...) {
  refuse_extras(..., .known = names(formals()))
  if (is.null(seed)) seed <- sample.int(.Machine$integer.max, 1)
  table <- by_time(forward("_r.results.simulations", fit = object, .drop = "object"), object)
  series <- lapply(table_with_offset(table, offset_on_grid(object), object)[-1], `[`, object$rows)
  if (isTRUE(object$model$is_exposure)) series <- lapply(series, round)
  structure(list2DF(stats::setNames(series, paste0("sim_", seq_along(series)))), seed = seed)
}

as.array.longwave <- function(x, ...) {
  refuse_extras(...)
  draws <- vapply(x$draws, t, t(x$draws[[1]]))
  dimnames(draws) <- list(iteration = NULL, chain = NULL, variable = names(x$draws))
  by_either_name(draws, x)
}

as.matrix.longwave <- function(x, ...) {
  draws <- matrix(as.array(x, ...), ncol = length(x$draws), dimnames = list(NULL, names(x$draws)))
  by_either_name(draws, x)
}

as.data.frame.longwave <- function(x, row.names = NULL, optional = FALSE, ...) {
  refuse_extras(..., .known = "row.names", .moot = "stringsAsFactors")
  as.data.frame(plain_numbers(as.matrix(x)), row.names = row.names)
}

as_draws.longwave <- function(x, ...) posterior::as_draws_array(plain_numbers(as.array(x, ...)))

fitted.longwave <- function(object, ...) {
  refuse_extras(..., .known = "object")
  shaped_like(lw_fitted(object)$mean[object$rows], object$shape)
}

residuals.longwave <- function(object, ..., type = "response") {
  refuse_extras(..., .known = "type")
  type <- one_of(type, c("response", "working"))
  values <- grid_residuals(object, type)[object$rows]
  if (type == "response") values <- values * offset_factor(object$model)
  shaped_like(values, object$shape)
}

# Of the series without its offset. Working residuals are on the scale that is modelled.
grid_residuals <- function(fit, type) {
  if (type == "working") return(overview(fit)$residuals)
  forward("Fit.residuals", self = checked_fit(fit), .drop = c("fit", "type"))$residual
}

lw_trend <- function(fit, level = 0.95, simultaneous = FALSE, baseline = NULL) {
  by_time(forward(method_of(fit, "trend"), self = fit, .drop = "fit"), fit)
}

lw_fitted <- function(fit, level = 0.95, simultaneous = FALSE, X = NULL) {
  table <- forward("Fit.fitted", self = checked_fit(fit), X = supposed(X, fit), .drop = "fit")
  table <- by_time(table, fit)
  table_with_offset(table, offset_on_grid(fit), fit)
}

overview <- function(fit) forward("_r.results.overview", fit = checked_fit(fit))

lw_slope <- function(fit, start = NULL, end = NULL, quantile = NULL) {
  as.vector(forward("Fit.slope", self = checked_fit(fit), .drop = "fit"))
}

lw_inclusion <- function(fit) {
  named_values(forward("Fit.inclusion", self = checked_fit(fit), .drop = "fit"))
}

lw_top_models <- function(fit, k = 5) {
  forward("Fit.top_models", self = checked_fit(fit), .drop = "fit")[-1]
}
