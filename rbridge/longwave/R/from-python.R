# Results on their way back, as longwave._r.to_r writes them.

from_python <- function(x) {
  if (!is.list(x)) return(if (is.double(x)) with_na(x) else x)
  switch(x$kind,
    numbers = with_na(x$values),
    censored = censored_numbers(with_na(x$values), x$signs),
    flags = as.logical(x$values),
    text = replace(as.character(unlist(x$values)), x$absent == 1, NA),
    dates = dates_from_python(with_na(x$seconds), x$zone),
    durations = as.difftime(with_na(x$seconds), units = "secs"),
    array = {
      values <- from_python(x$values)
      if (length(x$shape)) array(values, unlist(x$shape)) else values
    },
    list = stats::setNames(lapply(x$items, from_python), unlist(x$names)),
    table = table_from_python(x)
  )
}

with_na <- function(x) replace(as.vector(x), is.nan(x), NA)

# The index becomes the first column.
table_from_python <- function(x) {
  names <- unlist(x$names)
  index_name <- if (is.null(x$index_name)) "time" else x$index_name
  names <- c(utils::tail(make.unique(c(names, index_name)), 1), names)
  table <- list2DF(stats::setNames(lapply(c(list(x$index), x$columns), from_python), names))
  attrs <- from_python(x$attrs)
  if (length(attrs)) attr(table, "about") <- attrs
  table
}

named_rows <- function(table) {
  if (!is.null(table)) `rownames<-`(table[-1], table[[1]])
}

named_values <- function(table) stats::setNames(table[[2]], as.character(table[[1]]))

# A result that prints as it does in Python, and raises its warnings in R.
as_result <- function(parts, class) {
  caution(parts$warnings)
  structure(parts, class = c(class, "lw_result"))
}

print.lw_result <- function(x, ...) {
  refuse_extras(...)
  writeLines(x$report)
  invisible(x)
}
