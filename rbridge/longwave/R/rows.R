# Which rows are fitted: lm()'s `subset` and `weights`.

# The numbers of the rows, out of `count`, that `subset` picks.
subset_rows <- function(subset, count) {
  rows <- seq_len(count)
  if (is.null(subset)) return(rows)
  subset <- as.vector(without_times(subset))
  if (is.logical(subset) && length(subset) == count) {
    rows <- which(subset)
  } else if (is.numeric(subset) && !anyDuplicated(subset) &&
    (all(subset %in% rows) || all(-subset %in% rows))) {
    rows <- rows[subset]
  } else {
    refuse("subset must be TRUE or FALSE for each of ", count, " rows, or distinct row numbers.")
  }
  if (!length(rows)) refuse("subset leaves no rows.")
  rows
}

# Whether each row counts. Rows share their noise, so one cannot count for more than another.
rows_that_count <- function(chosen, count) {
  counts <- seq_len(count) %in% subset_rows(chosen$subset, count)
  weights <- as.vector(without_times(chosen$weights))
  if (is.null(weights)) return(counts)
  if (is.logical(weights)) weights <- as.double(weights)
  if (!is.numeric(weights) || length(weights) != count ||
    !all(is.finite(weights[counts]) & weights[counts] >= 0)) {
    refuse("weights must be a number from 0 up for each of ", count, " rows.")
  }
  counts <- counts & weights > 0
  if (length(unique(weights[counts])) > 1) {
    refuse(
      "Unequal weights do not say how large each row's own error is, beside the noise that rows ",
      "share; give its standard deviation as sigma, such as sigma = 1 / sqrt(w) for weights that ",
      "are inverse variances, or sigma = s / sqrt(n) for means of n values."
    )
  }
  counts
}

# Keeps only `rows` of a fit's inputs, each at its own time.
only_rows <- function(inputs, rows) {
  count <- length(inputs$series$values)
  if (identical(rows, seq_len(count))) return(inputs)
  take <- function(x, name) {
    if (is.null(x)) return(NULL)
    if (NROW(x) != count) {
      refuse(name, " has ", NROW(x), " rows; give one for each of ", count, ", before the subset.")
    }
    if (is.null(dim(x))) x[rows] else x[rows, , drop = FALSE]
  }
  series <- inputs$series
  if (is.null(series[["time"]])) series[["time"]] <- seq_len(count) - 1
  series[c("values", "time")] <- lapply(series[c("values", "time")], take)
  inputs$series <- series
  inputs$given <- take(inputs$given, "X")
  if (is.null(inputs$model)) {
    inputs$X <- inputs$given
  } else {
    inputs$X <- take(inputs$X)
    inputs$model[c("offset", "frame")] <- lapply(inputs$model[c("offset", "frame")], take)
  }
  if (length(inputs$sigma) > 1) inputs$sigma <- take(inputs$sigma, "sigma")
  if (length(inputs$censored) > 1) inputs$censored <- take(inputs$censored, "censored")
  if (length(inputs$exposure) > 1) inputs$exposure <- take(inputs$exposure, "exposure")
  shape <- if (is.unsorted(rows)) without_times(inputs$shape) else inputs$shape
  inputs$shape <- if (stats::is.ts(shape) && all(diff(rows) == 1)) {
    stats::ts(take(shape), stats::time(shape)[[rows[[1]]]], frequency = stats::frequency(shape))
  } else {
    take(shape)
  }
  inputs
}
