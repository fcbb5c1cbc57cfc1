# Numbers of which some are only limits. Each keeps its sign, -1 for "<" and 1 for ">", through
# whatever leaves it a limit.

censored_numbers <- function(values, signs) {
  structure(as.vector(values), limits = as.vector(signs), class = c("lw_censored", "numeric"))
}

signs_of <- function(x) {
  signs <- attr(x, "limits", exact = TRUE)
  if (is.null(signs)) return(numeric(length(x)))
  if (length(signs) != length(x)) refuse("The limits lost their flags; give those as censored.")
  signs
}

has_limits <- function(x) is.numeric(x) && any(signs_of(x) != 0, na.rm = TRUE)

signs_for_python <- function(x) {
  if (has_limits(x)) as.array(replace(signs_of(x), is.na(signs_of(x)), 0))
}

`[.lw_censored` <- function(x, ...) censored_numbers(as.vector(x)[...], signs_of(x)[...])

`[<-.lw_censored` <- function(x, ..., value) {
  censored_numbers(
    `[<-`(as.vector(x), ..., value = as.vector(value)),
    `[<-`(signs_of(x), ..., value = signs_of(value))
  )
}

c.lw_censored <- function(...) {
  censored_numbers(unlist(lapply(list(...), as.vector)), unlist(lapply(list(...), signs_of)))
}

format.lw_censored <- function(x, ...) {
  paste0(c("<", "", ">")[match(signs_of(x), -1:1, 2)], format(as.vector(x), ..., trim = TRUE))
}

print.lw_censored <- function(x, ...) {
  print(noquote(format(x)))
  invisible(x)
}

# A limit stays one under arithmetic. It turns round where the result falls as the value rises.
Ops.lw_censored <- function(e1, e2) {
  operate <- get(.Generic)
  if (missing(e2)) return(if (.Generic == "!") !as.vector(e1) else operate(0, e1))
  a <- as.vector(e1)
  b <- as.vector(e2)
  result <- operate(a, b)
  if (is.logical(result)) return(result)
  slopes <- switch(.Generic,
    "+" = list(1, 1), "-" = list(1, -1), "*" = list(b, a), "/" = list(b, -a),
    "^" = list(b * a^(b - 1), a - 1), refuse_on_limits(.Generic)
  )
  turned <- Map(function(x, slope) signs_of(x) * sign(replace(slope, is.na(slope), 0)),
    list(e1, e2), slopes
  )
  if (any(turned[[1]] * turned[[2]] < 0, na.rm = TRUE)) refuse_on_limits(.Generic)
  censored_numbers(result, rep_len(sign(turned[[1]] + turned[[2]]), length(result)))
}

Math.lw_censored <- function(x, ...) {
  result <- get(.Generic)(as.vector(x), ...)
  rising <- grepl("^(log|exp|sqrt|round|signif|floor|ceiling|asinh)", .Generic)
  if (rising || (.Generic == "abs" && all(result == as.vector(x), na.rm = TRUE))) {
    return(censored_numbers(result, signs_of(x)))
  }
  if (has_limits(x)) refuse_on_limits(.Generic) else result
}

refuse_on_limits <- function(operation) {
  refuse("'", operation, "' of these detection limits is no limit; fit the values as read.")
}

refuse_limited_covariates <- function(given) {
  for (name in names(Filter(has_limits, as.list(given)))) {
    refuse("'", name, "' holds detection limits, which only the series may; leave it out.")
  }
}
