\name{lw_fit_penalized}
\alias{lw_fit_penalized}
\alias{coef.lw_penalized}
\alias{plot.lw_penalized}
\title{Penalised Fits of Covariates and a Wavelet Trend}
\description{Point estimates that assume white noise, to set beside \code{\link{longwave}}.}
\usage{
lw_fit_penalized(y, X, method = "backfit-gcv", time = NULL, sigma = NULL,
                 wavelet = NULL, boundary = "interval", coarsest = NULL)
\method{coef}{lw_penalized}(object, ...)
\method{plot}{lw_penalized}(x, ...)
}
\arguments{
  \item{y}{A vector, \code{ts} or \code{zoo} series without gaps.}
  \item{X}{Numeric covariates, with no constant column.}
  \item{method}{\code{"backfit"} (Chang and Qu), \code{"backfit-gcv"} (the same, cross-validated),
    \code{"legend"} (Gannaz) or \code{"dpplm"} (Ding), which can set coefficients to zero.}
  \item{time}{Each row's time.}
  \item{sigma}{The noise's standard deviation, if known.}
  \item{wavelet, boundary}{As for \code{\link{lw_dwt}}.}
  \item{coarsest}{About \code{2^coarsest} scaling coefficients go to the trend unpenalised.}
  \item{object, x}{A result of \code{lw_fit_penalized}.}
  \item{\dots}{For \code{plot}, graphical arguments.}
}
\value{
  A list with \code{beta}, \code{trend}, \code{fitted}, \code{residuals}, \code{method},
  \code{sigma}, \code{threshold} and \code{warnings}.
}
\examples{
set.seed(1)
X <- cbind(a = rnorm(256), b = rnorm(256))
lw_fit_penalized(2 * X[, "a"] + lw_signal("heavisine", 256) + rnorm(256), X)
}
