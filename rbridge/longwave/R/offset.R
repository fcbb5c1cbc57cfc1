# A formula's offset is on the scale that is modelled, so under a logarithm it is a factor.
# Python sees only the series without it.

with_offset <- function(values, offset, model) {
  if (is.null(offset)) return(values)
  if (isTRUE(model$is_logarithmic)) values * exp(offset) else values + offset
}

# As in glm(), the offset of counts is the logarithm of what they are out of.
offsets_counts <- function(terms, values, family) {
  if (!is.null(family)) return(identical(family, "counts"))
  offsets <- as.list(attr(terms, "variables"))[1 + attr(terms, "offset")]
  is_log <- function(call) is.call(call[[2]]) && identical(call[[2]][[1]], quote(log))
  values <- as.vector(values)
  all(vapply(offsets, is_log, NA)) && all(values >= 0 & values %% 1 == 0, na.rm = TRUE)
}

exposure_of <- function(given, model) {
  if (!isTRUE(model$is_exposure)) return(given)
  if (!is.null(given)) refuse("The offset of counts is their exposure; give only one of the two.")
  exp(model$offset)
}

# Python's results are at the mean exposure, so the offset that restores a row's is relative to it.
at_mean_exposure <- function(model, series) {
  if (!isTRUE(model$is_exposure)) return(model)
  model$mean_offset <- log(mean(exp(model$offset[!is.na(series$values)])))
  model$offset <- model$offset - model$mean_offset
  model
}

# What the offset multiplies a difference between values by, such as an error or a residual.
offset_factor <- function(model) {
  if (isTRUE(model$is_logarithmic) && !is.null(model$offset)) exp(model$offset) else 1
}

errors_without_offset <- function(sigma, model) {
  factor <- offset_factor(model)
  # Any other sigma is left for Python to refuse.
  if (is.numeric(sigma) && length(sigma) %in% c(1, length(factor))) sigma / factor else sigma
}

table_with_offset <- function(table, offset, fit) {
  values <- !names(table) %in% c("time", "kind")
  table[values] <- lapply(table[values], with_offset, offset, fit$model)
  table
}

offset_on_grid <- function(fit) {
  if (is.null(fit$model$offset)) return(NULL)
  replace(rep(NA_real_, nrow(fit$series)), fit$rows, fit$model$offset)
}

# The series on the grid, as it was given.
observed <- function(fit) with_offset(fit$series[[2]], offset_on_grid(fit), fit$model)
