# Vectors, ts, zoo and lw_series objects, taken apart and put together again.

# The `time` that `x` carries, if any, its `time_name`, `attrs` for Python and a `time_example`.
times_of <- function(x) {
  if (stats::is.ts(x)) return(list(time = ts_times(x), time_example = numeric()))
  if (inherits(x, "zoo")) {
    if (inherits(x, "xts")) loadNamespace(class(x)[[1]])
    return(given_times(zoo::index(x)))
  }
  column <- time_column(x)
  if (is.null(column)) return(list())
  about <- attr(x, "about")
  about$notes <- as.list(about$notes)
  c(given_times(x[[column]], column), list(attrs = about))
}

# Other times in place of a series' own. What its file said still holds, but for how it wrote times.
retimed <- function(own, time, name = NULL) {
  attrs <- own$attrs
  if (!any(c("steps", "bends", "decays") %in% names(attrs))) attrs$time_format <- NULL
  c(given_times(time, name), list(attrs = attrs))
}

given_times <- function(time, name = NULL) {
  if (stats::is.ts(time)) {
    # As from time(x): the values are the times.
    if (isTRUE(all.equal(as.vector(time), as.vector(stats::time(time))))) return(times_of(time))
    time <- as.vector(time)
  }
  if (is.factor(time)) time <- as.character(time)
  list(time = time, time_name = name, time_example = time[0])
}

time_column <- function(x) {
  if (inherits(x, "lw_series") && isTRUE(attr(x, "time") %in% names(x))) attr(x, "time")
}

without_times <- function(x) {
  if (inherits(x, "zoo")) return(zoo::coredata(x))
  if (stats::is.ts(x)) return(`attr<-`(unclass(x), "tsp", NULL))
  if (inherits(x, "lw_series")) as.data.frame(x)[setdiff(names(x), time_column(x))] else x
}

# One series: its `values` and `name`, and what `times_of` gives.
as_series <- function(y, name = "y") {
  if (is.null(y)) refuse(name, " is NULL; check the spelling of its column.")
  values <- without_times(y)
  if (NCOL(values) != 1 || length(dim(values)) > 2) {
    refuse(name, " must be one series, but it has ", NCOL(values), " columns; choose one.")
  }
  label <- colnames(values)
  if (is.data.frame(values)) values <- values[[1]]
  if (is.list(values) || is.function(values)) {
    refuse(name, " must be a vector, a ts or a zoo series, not ", class(values)[[1]], ".")
  }
  if (!is.null(dim(values))) values <- as.vector(values)
  c(list(values = values, name = label), times_of(y))
}

timed_series <- function(y, time) with_times(as_series(y), list(value = time), data = NULL)

check_time_length <- function(times, rows) {
  time <- times[["time"]]
  if (!is.null(time) && length(time) != rows) {
    refuse("time has ", length(time), " values for ", rows, " rows; the lengths must match.")
  }
}

# Counting from 0 gives R, Python and the shell the same answer, but R's users would not expect it.
remind_of_counting <- function(times, steps) {
  if (is.null(times[["time"]]) && length(steps)) {
    message("With no time given, rows count from 0: a step at k starts at element k + 1.")
  }
}

as_lw_series <- function(table) {
  structure(table, time = names(table)[[1]], class = c("lw_series", "data.frame"))
}

# A data frame forgets its attributes when columns are chosen, as subset() always does.
`[.lw_series` <- function(x, ...) {
  part <- NextMethod()
  if (!is.data.frame(part)) return(part)
  structure(part, time = attr(x, "time"), about = attr(x, "about"))
}

# `values`, one for each row of `y`, in the form that `y` has.
shaped_like <- function(values, y) {
  if (stats::is.ts(y)) return(stats::ts(values, stats::tsp(y)[[1]], frequency = stats::tsp(y)[[3]]))
  if (inherits(y, "zoo")) return(zoo::zoo(values, zoo::index(y), attr(y, "frequency")))
  if (is.data.frame(y)) values else stats::setNames(values, names(y))
}
