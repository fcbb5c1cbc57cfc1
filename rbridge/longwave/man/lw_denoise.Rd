\name{lw_denoise}
\alias{lw_denoise}
\title{Remove Noise by Wavelet Shrinkage}
\description{A quick estimate of a signal, for a series of any length, with or without gaps.}
\usage{
lw_denoise(y, rule = "logistic", time = NULL, d = NULL, scale = NULL, spread = "mad",
           sigma = NULL, wavelet = NULL, boundary = "interval", coarsest = 3,
           alpha = NULL, tau = NULL, threshold = NULL)
}
\arguments{
  \item{y}{A vector, \code{ts} or \code{zoo} series.}
  \item{rule}{\code{"logistic"} (Sousa and Zevallos's posterior mean), \code{"log-diff"} (the same
    on differences), \code{"universal"} (Johnstone and Silverman's threshold for each level),
    \code{"hard"} or \code{"soft"}.}
  \item{time}{Each row's time.}
  \item{d}{The noise's memory, or \code{"estimate"}. It sets how the noise grows with the level.}
  \item{scale}{Each level's noise is the \code{"finest"} level's, that grown by \code{d}
    (\code{"model"}), or its \code{"own"}.}
  \item{spread}{How a level's noise is measured: \code{"mad"} or \code{"sd"}.}
  \item{sigma}{The finest level's noise, if known.}
  \item{wavelet, boundary}{As for \code{\link{lw_dwt}}.}
  \item{coarsest}{About \code{2^coarsest} scaling coefficients are left unshrunk.}
  \item{alpha, tau}{The logistic prior's mass at zero, and its scale.}
  \item{threshold}{For the thresholding rules: one for all levels, or one for each, finest first.}
}
\value{One value for each of \code{y}, and \code{NA} where that is; a \code{ts} or \code{zoo} if it is.}
\examples{
y <- lw_signal("blocks", 500) + lw_simulate(500, sigma2 = 0.25, seed = 1)
plot(y, col = "grey")
lines(lw_denoise(y))
}
