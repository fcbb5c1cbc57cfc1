\name{lw_wavelet_variances}
\alias{lw_wavelet_variances}
\alias{lw_level_variances}
\title{Exact Variances of Wavelet Coefficients}
\description{
  For stationary noise: the variance of each coefficient, those at the ends included; or by level,
  that of a coefficient which touches neither end.
}
\usage{
lw_wavelet_variances(n, wavelet = "db4", d = 0, ar = NULL, ma = NULL, sigma2 = 1,
                     family = "arfima", levels = NULL, boundary = NULL)
lw_level_variances(levels, wavelet = "db4", d = 0, ar = NULL, ma = NULL, sigma2 = 1,
                   family = "arfima")
}
\arguments{
  \item{n}{The length.}
  \item{wavelet, levels, boundary}{As for \code{\link{lw_dwt}}.}
  \item{d, ar, ma, sigma2, family}{As for \code{\link{lw_autocovariance}}.}
}
\value{A list like that of \code{\link{lw_dwt}}; a vector, finest level first.}
\examples{lw_level_variances(4, "haar", d = 0.4)}
