\name{lw_wavelet_filters}
\alias{lw_wavelet_filters}
\alias{lw_wavelet_evaluate}
\title{Wavelet Filters and Functions}
\description{A wavelet's taps, and its scaling and wavelet functions at any point.}
\usage{
lw_wavelet_filters(wavelet)
lw_wavelet_evaluate(x, wavelet = "db4")
}
\arguments{
  \item{wavelet}{As for \code{\link{lw_dwt}}.}
  \item{x}{Points. With \eqn{L} taps, both functions vanish outside 0 to \eqn{L - 1}.}
}
\value{A list of \code{low}, \code{high} and \code{moments}; a list of \code{phi} and \code{psi}.}
\examples{
lw_wavelet_filters("db2")
curve(lw_wavelet_evaluate(x, "db2")$psi, 0, 3, n = 500)
}
