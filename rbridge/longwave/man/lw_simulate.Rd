\name{lw_simulate}
\alias{lw_simulate}
\alias{lw_autocovariance}
\title{Long-Memory Noise and Its Autocovariance}
\description{
  Draws and autocovariances of \eqn{(1 - \sum a_i L^i)(1 - L)^d x = (1 + \sum m_i L^i) e}, or of
  any other noise that can be fitted.
}
\usage{
lw_simulate(n, d = 0, ar = NULL, ma = NULL, sigma2 = 1, family = "arfima", seed = NULL,
            noise = NULL, parameters = NULL)
lw_autocovariance(n, d = 0, ar = NULL, ma = NULL, sigma2 = 1, family = "arfima",
                  noise = NULL, parameters = NULL)
}
\arguments{
  \item{n}{The number of points, or of lags counting lag zero.}
  \item{d}{The memory, from -0.5 to 1.5; below 0.5 for an autocovariance.}
  \item{ar, ma}{The coefficients \eqn{a_i} and \eqn{m_i}, with the signs of \code{\link{arima}}.}
  \item{sigma2}{The variance of \eqn{e}, or for \code{"fgn"} that of \eqn{x}.}
  \item{family}{\code{"arfima"}, or \code{"fgn"} with the Hurst exponent \code{d + 0.5}.}
  \item{noise}{In place of \code{family}, a model as \code{\link{longwave}} names it.}
  \item{parameters}{Its values, by the names in a fit's summary. They override \code{d},
    \code{ar}, \code{ma} and \code{sigma2}. \code{"flexible"} takes up to three bends: at periods
    shorter than \code{period1} steps its exponent gains \code{change1}, and so on. It also takes a
    peak at \code{swing_period} steps, whose half-width is \code{swing_width} times its frequency.
    A \code{swing_strength} of 1, the default, makes that an AR(2) filter, and less a lower peak.}
  \item{seed}{By default one is taken from R's generator.}
}
\value{A vector of length \code{n}.}
\examples{
plot(lw_simulate(500, d = 0.4, seed = 1), type = "l")
lw_simulate(5, noise = "flicker+white", parameters = c(sigma2_white = 4))
lw_autocovariance(3, d = 0.4)
}
