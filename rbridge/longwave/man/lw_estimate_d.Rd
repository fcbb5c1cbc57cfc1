\name{lw_estimate_d}
\alias{lw_estimate_d}
\alias{summary.lw_memory}
\alias{coef.lw_memory}
\alias{plot.lw_memory}
\title{Estimate the Memory Parameter}
\description{Five estimators of d, each with a standard error and an interval.}
\usage{
lw_estimate_d(y, X = NULL, method = "local-whittle", time = NULL, trend = "constant",
              cycles = NULL, steps = NULL, noise = NULL, frequencies = NULL,
              first_level = NULL, wavelet = NULL, boundary = NULL, level = 0.95)
\method{summary}{lw_memory}(object, ...)
\method{coef}{lw_memory}(object, ...)
\method{plot}{lw_memory}(x, ...)
}
\arguments{
  \item{y}{A vector, \code{ts} or \code{zoo} series. It may have gaps, and need not be stationary.}
  \item{X, time, cycles, steps}{As for \code{\link{longwave}}. \code{"exact"} fits their effects
    together with d; the other methods first remove them by least squares.}
  \item{method}{\code{"local-whittle"}, \code{"gph"} and \code{"wavelet"} use only long scales, and
    so resist short memory. \code{"whittle"} and \code{"exact"} are more precise if \code{noise} is
    right.}
  \item{trend}{\code{"constant"} or \code{"linear"}.}
  \item{noise}{For \code{"whittle"} and \code{"exact"}: \code{"arfima(p,d,q)"}.}
  \item{frequencies}{For \code{"local-whittle"} and \code{"gph"}: how many to use; by default
    \eqn{n^{0.65}} and \eqn{n^{0.5}}.}
  \item{first_level, wavelet, boundary}{For \code{"wavelet"}: the finest level used, and the
    transform, as for \code{\link{lw_dwt}}.}
  \item{level}{The confidence level.}
  \item{object, x}{A result of \code{lw_estimate_d}.}
  \item{\dots}{For \code{plot}, graphical arguments.}
}
\value{
  A list with \code{d}, \code{se}, \code{lower}, \code{upper}, \code{level}, \code{hurst},
  \code{spectral_index}, \code{method}, \code{settings}, \code{n_observed}, \code{n_missing} and
  \code{warnings}, and for some methods \code{sigma2} and \code{log_likelihood}. \code{summary}
  gives a table of d and whatever was fitted with it. \code{plot} draws variance against scale.
}
\examples{
found <- lw_estimate_d(treering)
found
plot(found)
summary(lw_estimate_d(nhtemp, method = "exact", trend = "linear"))
}
