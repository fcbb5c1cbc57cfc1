lw_read_series <- function(path, column = NULL, time = NULL, missing = NULL, every = NULL,
                           where = NULL, repeats = NULL, date_format = NULL, decimal = NULL,
                           separator = NULL, encoding = NULL, sheet = NULL, lines = NULL,
                           stat = NULL, year_start = NULL, censored = NULL) {
  as_read(forward("read_series", where = conditions(where), lines = line_range(lines)))
}

lw_read_table <- function(path, time = NULL, missing = NULL, every = NULL, where = NULL,
                          repeats = NULL, date_format = NULL, decimal = NULL, separator = NULL,
                          encoding = NULL, sheet = NULL, lines = NULL, stat = NULL,
                          year_start = NULL) {
  as_read(forward("read_table", where = conditions(where), lines = line_range(lines)))
}

as_read <- function(table) {
  message(attr(table, "about")$description)
  caution(attr(table, "about")$notes)
  as_lw_series(table)
}

conditions <- function(where) {
  if (is.null(names(where))) where else mapping_for_python(as.list(where))
}

# As 5:120 or c(5, 120).
line_range <- function(lines) {
  if (!is.numeric(lines)) return(lines)
  if (length(lines) < 2 || anyNA(lines) || (length(lines) > 2 && any(diff(lines) != 1))) {
    refuse("lines must be one range, such as 5:120, c(5, Inf) or \"5-\".")
  }
  last <- lines[[length(lines)]]
  paste0(sprintf("%.15g-", lines[[1]]), if (is.finite(last)) sprintf("%.15g", last))
}
