lw_dwt <- function(x, wavelet = "db4", levels = NULL, boundary = NULL) {
  as_coefficients(forward("wavelets.dwt", x = series_for_python(as_series(x, "x"), "x")))
}

lw_idwt <- function(coefficients, wavelet = NULL, levels = NULL, boundary = NULL) {
  if (inherits(coefficients, "lw_coefficients")) {
    if (!is.null(c(wavelet, levels, boundary))) {
      refuse("A result of lw_dwt() knows its transform; leave out wavelet, levels and boundary.")
    }
    wavelet <- coefficients$wavelet
    levels <- coefficients$levels
    boundary <- coefficients$boundary
    coefficients <- as.double(coefficients)
  }
  forward("wavelets.idwt", coefficients = column_for_python(coefficients, "coefficients"))
}

# Each number is held once, so that a change to `scaling` or `details` reaches lw_idwt().
as_coefficients <- function(parts) {
  parts$details <- unname(parts$details)
  structure(
    parts[c("scaling", "details", "wavelet", "levels", "boundary")],
    sizes = lengths(c(list(parts$scaling), parts$details)), class = "lw_coefficients"
  )
}

as.double.lw_coefficients <- function(x, ...) {
  refuse_extras(...)
  if (!identical(unname(lengths(c(list(x$scaling), x$details))), attr(x, "sizes"))) {
    refuse("Each level must keep its length; to clear one, write w$details[[1]][] <- 0.")
  }
  as.double(c(x$scaling, unlist(rev(x$details))))
}

print.lw_coefficients <- function(x, ...) {
  refuse_extras(...)
  cat(
    "The ", x$boundary, " ", x$wavelet, " transform: ", length(x$scaling),
    " scaling coefficients, and details of lengths ", toString(lengths(x$details)), ".\n",
    sep = ""
  )
  invisible(x)
}

lw_wavelet_matrix <- function(n, wavelet = "db4", levels = NULL, boundary = NULL) {
  forward("wavelets.matrix")
}

lw_wavelet_filters <- function(wavelet) forward("wavelets.filters")[c("low", "high", "moments")]

lw_wavelet_evaluate <- function(x, wavelet = "db4") forward("wavelets.evaluate")[c("phi", "psi")]

lw_wavelet_variances <- function(n, wavelet = "db4", d = 0, ar = NULL, ma = NULL, sigma2 = 1,
                                 family = "arfima", levels = NULL, boundary = NULL) {
  as_coefficients(forward("wavelets.variances"))
}

lw_level_variances <- function(levels, wavelet = "db4", d = 0, ar = NULL, ma = NULL, sigma2 = 1,
                               family = "arfima") {
  unlist(forward("wavelets.level_variances"), use.names = FALSE)
}
