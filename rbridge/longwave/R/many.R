lw_fit_many <- function(Y, X = NULL, time = NULL, dim = NULL, trend = "wavelet",
                        noise = "flexible", cycles = NULL, steps = NULL, sigma = NULL,
                        robust = FALSE, level = 0.95, fdr = 0.05, checkpoint = NULL, wavelet = NULL,
                        chains = 4, draws = NULL, warmup = NULL, seed = NULL, threads = NULL,
                        progress = NULL, bends = NULL, transform = NULL, decays = NULL,
                        lags = NULL, test = NULL, censored = NULL, effects = NULL,
                        family = NULL, exposure = NULL, stalls = NULL, interventions = NULL,
                        by = NULL, y = NULL) {
  if (!is.null(by) && !is.null(dim)) refuse("dim applies only to an array; leave it out.")
  data <- if (is.null(by)) {
    wide_for_python(Y, X, time, sigma, censored, exposure, steps, lags, dim)
  } else {
    long_for_python(Y, X, time, sigma, censored, exposure, steps)
  }
  table <- forward(
    "fit_many",
    Y = data$Y, X = data$X, time = data$time, sigma = data$sigma, censored = data$censored,
    exposure = data$exposure, family = family_name(family), steps = data$steps,
    lags = lags_for_python(lags),
    cycles = cycles_for_python(cycles), effects = effects_for_python(effects),
    interventions = interventions_for_python(interventions),
    test = if (is.null(test) || is.character(test)) test else by_name(test, "test", WEIGHTS),
    .drop = "dim",
    # A checkpoint remembers its seed, so that the same call resumes.
    .fresh_seed = is.null(checkpoint) || !length(list.files(checkpoint))
  )
  table <- with_change_dates(table, data$example)
  if (is.null(data$cells)) return(table)
  structure(cbind(data$cells, table[-1]), about = attr(table, "about"))
}

with_change_dates <- function(table, example) {
  dates <- intersect(paste0("change_", c("time", "earliest", "latest")), names(table))
  table[dates] <- lapply(table[dates], restyle_times, example)
  table
}

# The arguments that describe a table with a column for each series, or an array.
wide_for_python <- function(Y, X, time, sigma, censored, exposure, steps, lags, dim = NULL) {
  times <- times_of(Y)
  if (is.character(time) && length(time) == 1) {
    if (!time %in% names(Y)) refuse("Y has no column '", time, "'.")
    times <- retimed(times, Y[[time]], time)
    Y <- Y[names(Y) != time]
  } else if (!is.null(time)) {
    times <- retimed(times, time)
  }
  Y <- without_times(Y)
  sigma <- without_times(sigma)
  exposure <- without_times(exposure)
  cells <- NULL
  if (is.array(Y) && (!is.matrix(Y) || !is.null(dim))) {
    along <- time_dimension(Y, dim)
    if (identical(base::dim(sigma), base::dim(Y))) sigma <- cells_as_columns(sigma, along)
    if (identical(base::dim(censored), base::dim(Y))) censored <- cells_as_columns(censored, along)
    if (identical(base::dim(exposure), base::dim(Y))) exposure <- cells_as_columns(exposure, along)
    cells <- cell_labels(Y, along)
    Y <- cells_as_columns(Y, along)
  } else if (!is.null(dim)) {
    refuse("dim applies only to an array; leave it out.")
  }
  if (NCOL(sigma) > 1) sigma <- unname(as.matrix(sigma))
  if (NCOL(exposure) > 1) exposure <- unname(as.matrix(exposure))
  if (has_limits(Y)) Y <- list(x1 = Y)
  if (!is.list(Y)) Y <- as.matrix(Y)
  if (is.list(Y)) Y <- as.data.frame(Y, optional = !is.null(names(Y)))
  check_time_length(times, nrow(Y))
  remind_of_counting(times, steps)
  list(
    Y = table_for_python(Y, "Y", times), X = covariates_for_python(X, times, lags, nrow(Y)),
    time = NULL, sigma = sigma, censored = flags_for_python(without_times(censored), Y),
    exposure = exposure, steps = steps_for_python(steps, colnames(Y)),
    example = times$time_example, cells = cells
  )
}

# The same for a table with a row for each value, in which each may be a column's name.
long_for_python <- function(Y, X, time, sigma, censored, exposure, steps) {
  if (!is.data.frame(Y)) refuse("With by, Y must be a data frame with a row for each value.")
  is_name <- is.character(time) && length(time) == 1
  times <- if (is.null(time)) Find(is_time, Y) else if (is_name) Y[[time]] else time
  if (is.list(steps) && !is_time(steps) && !is.null(names(steps))) {
    steps <- by_name(steps, "steps", "site")
  }
  list(
    Y = table_for_python(Y, "Y"), X = if (is.list(X)) as.data.frame(X, optional = TRUE) else X,
    time = time, sigma = sigma, censored = censored, exposure = exposure, steps = steps,
    example = times[0]
  )
}

WEIGHTS <- 'parameter that it weighs, as in c("beta[a]" = 1, "beta[b]" = -1)'

# A named list gives each series its own steps, unless its names are mere labels.
steps_for_python <- function(steps, series) {
  if (!is.list(steps) || is_time(steps) || is.null(names(steps))) return(steps)
  if (any(names(steps) %in% series)) return(by_name(steps, "steps", "series"))
  caution("No name in steps is that of a column of Y, so all series share those steps.")
  steps
}

# Flags go by name if they have names, and otherwise by place.
flags_for_python <- function(flags, Y) {
  if (is.list(flags)) return(by_name(flags, "censored", "series"))
  if (is.null(dim(flags))) return(flags)
  if (ncol(flags) != ncol(Y)) refuse("censored must have a column for each series of Y.")
  if (is.null(colnames(flags))) colnames(flags) <- colnames(Y)
  table_for_python(flags, "censored")
}

time_dimension <- function(Y, chosen) {
  names <- names(dimnames(Y))
  if (is.null(chosen)) chosen <- if ("time" %in% names) "time" else 1
  along <- if (is.character(chosen)) match(chosen, names) else chosen
  if (!isTRUE(along %in% seq_along(dim(Y)))) {
    refuse("dim must be the number or name of a dimension of Y, not ", deparse1(chosen), ".")
  }
  along
}

# The last dimension runs fastest, as in NumPy, so a cell has the same random stream in both.
cells_as_columns <- function(Y, along) {
  matrix(aperm(Y, c(along, rev(seq_along(dim(Y))[-along]))), nrow = dim(Y)[[along]])
}

cell_labels <- function(Y, along) {
  labels <- lapply(dim(Y), seq_len)
  named <- which(lengths(dimnames(Y)) > 0)
  labels[named] <- dimnames(Y)[named]
  names(labels) <- paste0("dim", seq_along(labels))
  titled <- which(nzchar(names(dimnames(Y))))
  names(labels)[titled] <- names(dimnames(Y))[titled]
  rev(expand.grid(rev(labels[-along]), stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE))
}
