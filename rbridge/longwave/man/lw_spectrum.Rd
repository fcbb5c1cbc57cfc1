\name{lw_spectrum}
\alias{lw_spectrum}
\alias{lw_plot_spectrum}
\alias{lw_noise_level}
\alias{lw_noise_amplitudes}
\title{The Noise of a Fit}
\description{
  The noise's spectrum by period, the standard deviation of its innovations by time and, for a
  named noise model, its components' amplitudes. The figure shows the first two.
}
\usage{
lw_spectrum(fit, level = 0.95)
lw_plot_spectrum(fit, level = 0.95, ...)
lw_noise_level(fit, level = 0.95)
lw_noise_amplitudes(fit, level = 0.95)
}
\arguments{
  \item{fit}{A result of \code{\link{longwave}}.}
  \item{level}{The probability that an interval holds.}
  \item{\dots}{Graphical arguments for the top panel, such as \code{main} and \code{ylim}.}
}
\value{
  A data frame of \code{mean}, \code{lower} and \code{upper}, by \code{period}, \code{time} or
  \code{component}. Periods are in \code{fit$time_unit}, and white noise has a spectrum equal to its
  variance. Amplitudes also have \code{sd} and the \code{units} that geodesists quote, such as
  mm/yr^0.25.
}
\examples{
fit <- longwave(LakeHuron, trend = "linear", seed = 1)
lw_plot_spectrum(fit)
tail(lw_noise_level(fit), 3)
}
