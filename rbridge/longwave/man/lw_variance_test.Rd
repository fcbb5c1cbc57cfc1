\name{lw_variance_test}
\alias{lw_variance_test}
\alias{summary.lw_variance_test}
\alias{plot.lw_variance_test}
\title{Test for Equal Variance, Whatever the Trend}
\description{Compares the noise's variance between parts of one series, or groups of series.}
\usage{
lw_variance_test(y, groups, method = NULL, time = NULL, noise = NULL, wavelet = NULL,
                 boundary = NULL, spread = NULL, trend = NULL, resolution = NULL,
                 shuffles = NULL, seed = NULL)
\method{summary}{lw_variance_test}(object, level = 0.95, ...)
\method{plot}{lw_variance_test}(x, level = 0.95, ...)
}
\arguments{
  \item{y}{One series, or a panel of series with one trend. A panel's series are the rows of a plain
    matrix, or the columns of a \code{ts} or \code{zoo} matrix.}
  \item{groups}{A label for each point of the series, or for each series of the panel.}
  \item{method}{For a series \code{"pairs"} (the default), \code{"two-level"}, \code{"permutation"}
    or \code{"score"}; for a panel \code{"permutation"} (the default), \code{"shares"} or
    \code{"score"}. \code{"score"} is Mahalingam's test as published, which rejects too often.}
  \item{time}{The time of each point.}
  \item{noise}{A panel's errors: \code{"ar(1)"} (the default), \code{"white"}, \code{"arma(p,q)"} or
    \code{"arma(p,q)(P,Q)[s]"}.}
  \item{wavelet, boundary}{For \code{"two-level"} and \code{"score"}, as for \code{\link{lw_dwt}}.}
  \item{spread, trend}{For \code{"score"} on a series: \code{"sd"} or \code{"mad"}; and the trend,
    if known.}
  \item{resolution}{For \code{"score"} on a panel: the finest level of its trend.}
  \item{shuffles, seed}{For \code{"permutation"}; by default 9,999, and a seed from R's generator.}
  \item{object, x}{A result of \code{lw_variance_test}.}
  \item{level}{The confidence level of each variance's interval.}
  \item{\dots}{For \code{plot}, graphical arguments.}
}
\value{
  A list with \code{statistic}, \code{df}, \code{pvalue} (also as \code{p.value}), \code{method},
  \code{variances}, \code{counts}, \code{noise}, \code{seed} and \code{warnings}.
}
\examples{
lw_variance_test(Nile, ifelse(time(Nile) < 1920, "early", "late"))
}
