# R values on their way to Python, where longwave._r.from_r reads them. reticulate's own rules would
# turn an integer NA into -2147483648 and a vector of length one into a scalar.

tagged <- function(kind, ...) structure(list(kind = kind, ...), class = "lw_tagged")

# Calls `.target` with the calling function's arguments, of which `...` replaces or adds some.
forward <- function(.target, ..., .drop = NULL, .fresh_seed = TRUE) {
  frame <- parent.frame()
  replaced <- list(...)
  names <- setdiff(names(formals(sys.function(sys.parent()))), c(names(replaced), .drop, "..."))
  arguments <- c(replaced, sapply(names, get, envir = frame, simplify = FALSE))
  # Taken from R's generator, so that set.seed() makes the call repeatable.
  if (.fresh_seed && "seed" %in% names && is.null(arguments$seed)) {
    arguments$seed <- sample.int(.Machine$integer.max, 1)
  }
  call_python(.target, Map(to_python, arguments, names(arguments)))
}

to_python <- function(x, name) {
  if (is.null(x)) return(NULL)
  if (inherits(x, "lw_tagged")) return(untagged(x))
  if (inherits(x, "longwave")) return(list(kind = "fit", state = x$state))
  if (is_network(x)) return(list(kind = "network", state = x$state))
  if (is.data.frame(x) || (is.matrix(x) && !is.null(colnames(x)))) {
    return(untagged(table_for_python(x, name)))
  }
  if (is.list(x) && !is_time(x)) return(lapply(unname(x), to_python, name))
  if (is.factor(x) && length(x) == 1) x <- as.character(x)
  if (length(x) != 1 || length(dim(x)) > 1) return(untagged(column_for_python(x, name)))
  if (is_time(x)) return(untagged(tagged("one", of = column_for_python(x, name))))
  if (!is.character(x) && !is.logical(x)) return(column_for_python(x, name)[[1]])
  if (is.na(x)) NaN else as.vector(x)
}

untagged <- function(x) if (is.list(x)) lapply(unclass(x), untagged) else x

# Always a sequence in Python, whatever its length.
column_for_python <- function(x, name) {
  if (is_time(x)) return(times_for_python(x))
  if (is.factor(x)) {
    x <- factor(x)
    codes <- replace(as.double(x) - 1, is.na(x), -1)
    return(tagged("factor", codes = as.array(codes), levels = as.list(enc2utf8(levels(x)))))
  }
  if (is.character(x)) {
    return(lapply(enc2utf8(as.vector(x)), function(text) if (!is.na(text)) text))
  }
  if (!is.numeric(x) && !is.logical(x)) {
    refuse(name, " must hold numbers, text or times, not ", class(x)[[1]], " values.")
  }
  # R's NA is a signalling NaN, which NumPy warns of at each operation.
  array(replace(as.double(x), is.na(x), NaN), dim = if (is.null(dim(x))) length(x) else dim(x))
}

series_for_python <- function(series, name = "y") {
  labelled_for_python(
    "series", series,
    values = column_for_python(series$values, name), name = series$name,
    limits = list(signs_for_python(series$values))
  )
}

table_for_python <- function(x, name, series = NULL) {
  columns <- if (is.matrix(x)) lapply(seq_len(ncol(x)), function(k) as.vector(x[, k])) else x
  names <- colnames(x)
  if (is.null(names)) names <- paste0("x", seq_along(columns))
  if (any(wide <- vapply(columns, NCOL, 0) != 1)) {
    refuse(name, " column '", names[wide][[1]], "' holds several columns; give each a name.")
  }
  limits <- unname(lapply(columns, signs_for_python))
  columns <- Map(
    function(column, label) column_for_python(drop(column), paste0(name, " column '", label, "'")),
    columns, names
  )
  labelled_for_python(
    "table", series,
    columns = unname(columns), names = as.list(enc2utf8(names)), limits = limits
  )
}

mapping_for_python <- function(x) {
  tagged("mapping", names = as.list(names(x)), items = unname(Map(to_python, x, names(x))))
}

# A named list or vector as a dictionary. `each` says what the names stand for.
by_name <- function(x, name, each) {
  if (is.null(names(x)) || !all(nzchar(names(x))) || anyDuplicated(names(x))) {
    refuse(name, " must name each ", each, ", once.")
  }
  mapping_for_python(as.list(x))
}

labelled_for_python <- function(.kind, .series, ...) {
  time <- if (!is.null(.series[["time"]])) column_for_python(.series[["time"]], "time")
  attrs <- if (length(.series$attrs)) mapping_for_python(.series$attrs)
  tagged(.kind, ..., time = time, time_name = .series$time_name, attrs = attrs)
}

# Covariates that carry times of their own must carry those of the series, and with lags may have more.
covariates_for_python <- function(X, series, lags = NULL, rows = length(series$values)) {
  if (is.null(X)) return(NULL)
  own <- times_of(X)[["time"]]
  places <- rows_at_times(X, series)
  is_wider <- !is.null(places) && !identical(places, seq_along(own))
  if (is_wider && (anyNA(places) || !length(lags))) {
    refuse("The times of X differ from those of the series; cut both to the same span.")
  }
  X <- without_times(X)
  if (is.list(X) && !is.data.frame(X)) X <- as.data.frame(X, optional = !is.null(names(X)))
  if (is.null(dim(X))) X <- data.frame(x1 = X)
  if (is_wider) {
    # The times of two ts can differ by rounding, and Python pairs rows by equal ones.
    if (!is_time(own)) own[places] <- series[["time"]]
    return(table_for_python(X, "X", list(time = own)))
  }
  if (nrow(X) != rows) refuse("X has ", nrow(X), " rows; give one for each of ", rows, " values.")
  if (is.matrix(X) && is.null(colnames(X))) X else table_for_python(X, "X")
}
