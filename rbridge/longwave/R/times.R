# R's kinds of time, to Python and back.

is_time <- function(x) inherits(x, c("Date", "POSIXt", "difftime", "yearmon", "yearqtr"))

# A `ts` of calendar months or quarters is dated, like zoo's yearmon, so that reports name months.
ts_times <- function(x) {
  years <- as.vector(stats::time(x))
  calendar <- stats::frequency(x) %in% c(4, 12) && years[[1]] >= 1000 && max(years) < 10000 &&
    abs(years[[1]] * 12 - round(years[[1]] * 12)) < 1e-3
  if (calendar) month_starts(years) else years
}

month_starts <- function(years) {
  months <- round(as.double(unclass(years)) * 12)
  as.Date(sprintf("%04.0f-%02.0f-01", months %/% 12, months %% 12 + 1), format = "%Y-%m-%d")
}

times_for_python <- function(x) {
  if (inherits(x, "difftime")) {
    return(tagged("durations", seconds = as.array(as.double(x, units = "secs"))))
  }
  if (inherits(x, c("yearmon", "yearqtr"))) x <- month_starts(x)
  if (inherits(x, "Date")) {
    return(tagged("dates", seconds = as.array(floor(as.double(x)) * 86400), zone = NULL))
  }
  x <- as.POSIXct(x)
  tagged("dates", seconds = as.array(as.double(x)), zone = zone_of(x))
}

# Python knows zones by Olson's names or by an offset, and R also takes paths and POSIX rules.
zone_of <- function(x) {
  zone <- c(attr(x, "tzone")[1], Sys.getenv("TZ"))
  zone <- if (any(nzchar(zone))) zone[nzchar(zone)][[1]] else suppressWarnings(Sys.timezone())
  name <- sub("^:?(.*zoneinfo/)?", "", zone)
  if (name %in% OlsonNames()) return(name)
  known <- as.double(x)[is.finite(x)]
  if (is.na(zone) || !length(known)) return("UTC")
  # A year beyond the record too, so that forecasts follow summer time.
  probes <- .POSIXct(seq(min(known), max(known) + 32e6, length.out = 400))
  offsets_in <- function(tz) format(probes, "%z", tz = tz)
  offsets <- offsets_in(zone)
  if (all(offsets == offsets[[1]])) return(sub("(..)$", ":\\1", offsets[[1]]))
  c(Find(function(other) identical(offsets_in(other), offsets), OlsonNames()), "UTC")[[1]]
}

dates_from_python <- function(seconds, zone) {
  if (is.null(zone) && all(seconds %% 86400 == 0, na.rm = TRUE)) return(.Date(seconds / 86400))
  .POSIXct(seconds, tz = if (is.null(zone)) "UTC" else zone)
}

# Gives times that came from Python the class of `example`, which holds times of the user's.
restyle_times <- function(times, example) {
  if (inherits(example, "difftime")) return(`units<-`(times, units(example)))
  if (!is_time(times) || is.null(example)) return(times)
  if (inherits(example, "POSIXt")) {
    return(.POSIXct(as.double(as.POSIXct(times)), tz = attr(example, "tzone")[1]))
  }
  if (!inherits(example, c("yearmon", "yearqtr")) && !is.numeric(example)) return(times)
  parts <- as.POSIXlt(times)
  structure(parts$year + 1900 + parts$mon / 12, class = oldClass(example))
}

# The row of `X` at each time of the series, or NULL unless both have times.
rows_at_times <- function(X, series) {
  plain <- function(x) {
    if (is_time(x)) times_for_python(x)$seconds else if (is.numeric(x)) as.double(x) else format(x)
  }
  own <- times_of(X)[["time"]]
  if (is.null(own) || is.null(series[["time"]])) return(NULL)
  own <- as.vector(plain(own))
  wanted <- as.vector(plain(series[["time"]]))
  if (isTRUE(all.equal(own, wanted, tolerance = 1e-10))) return(seq_along(own))
  if (!is.numeric(own) || !is.numeric(wanted) || length(own) < 2) return(match(wanted, own))
  in_thousandths <- function(x) round(1000 * (x - own[[1]]) / min(diff(sort(unique(own)))))
  match(in_thousandths(wanted), in_thousandths(own))
}
