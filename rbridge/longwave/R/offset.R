# A formula's offset is on the scale that is modelled, so under a logarithm it is a factor.
# Python sees only the series without it.

with_offset <- function(values, offset, model) {
  if (is.null(offset)) return(values)
  if (isTRUE(model$is_logarithmic)) values * exp(offset) else values + offset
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
