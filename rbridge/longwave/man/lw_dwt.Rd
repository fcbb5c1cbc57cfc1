\name{lw_dwt}
\alias{lw_dwt}
\alias{lw_idwt}
\alias{lw_wavelet_matrix}
\alias{as.double.lw_coefficients}
\title{Orthonormal Wavelet Transforms of Any Length}
\description{The transform, its inverse, and its matrix.}
\usage{
lw_dwt(x, wavelet = "db4", levels = NULL, boundary = NULL)
lw_idwt(coefficients, wavelet = NULL, levels = NULL, boundary = NULL)
lw_wavelet_matrix(n, wavelet = "db4", levels = NULL, boundary = NULL)
\method{as.double}{lw_coefficients}(x, ...)
}
\arguments{
  \item{x}{Values without gaps; for \code{as.double}, a result of \code{lw_dwt}.}
  \item{wavelet}{\code{"haar"}, \code{"db2"} to \code{"db10"} or \code{"sym4"} to \code{"sym10"}.}
  \item{levels}{By default as many as the length allows.}
  \item{boundary}{\code{"periodic"} wraps round, and is the default for a power of two.
    \code{"interval"} takes any length and keeps the ends apart.}
  \item{coefficients}{A result of \code{lw_dwt}, changed or not; or a vector, coarsest first,
    together with what \code{lw_dwt} was given.}
  \item{n}{The length.}
  \item{\dots}{Unused.}
}
\value{
  \code{lw_dwt} gives a list of \code{scaling}, \code{details} (a list whose first level is the
  finest), \code{wavelet}, \code{levels} and \code{boundary}. \code{as.double} joins these, coarsest
  first, which is also the order of the matrix's rows.
}
\examples{
w <- lw_dwt(Nile, "db2")
w$details[[1]][] <- 0
plot(lw_idwt(w), type = "l")
}
