\name{lw_rate}
\alias{lw_rate}
\alias{lw_plot_rate}
\alias{lw_quickening}
\alias{lw_time_to_detect}
\title{How Fast the Trend Moves}
\description{
  \code{lw_rate} gives the trend's rate by time, and \code{lw_quickening} its slope after a time less
  that before. Both leave out jumps. \code{lw_time_to_detect} gives the length of record that would
  show a slope or an acceleration, under noise like the fit's.
}
\usage{
lw_rate(fit, window = NULL, level = 0.95)
lw_plot_rate(fit, window = NULL, level = 0.95, ...)
lw_quickening(fit, at, level = 0.95)
lw_time_to_detect(fit, slope = NULL, acceleration = NULL, power = 0.8, level = 0.95)
}
\arguments{
  \item{fit}{A result of \code{\link{longwave}}.}
  \item{window}{A length, such as 30 or \code{"30y"}. The rate is then the slope over that long a
    stretch around each time.}
  \item{level}{The probability that an interval holds.}
  \item{at}{The time that parts the two periods.}
  \item{slope, acceleration}{The size to detect, per \code{fit$time_unit} or its square.}
  \item{power}{The probability that the 95\% interval then excludes zero.}
  \item{\dots}{Graphical arguments for the top panel, such as \code{main} and \code{ylim}.}
}
\value{
  \code{lw_rate} gives a data frame of \code{time}, \code{mean}, \code{lower}, \code{upper} and
  \code{p_rising}, per \code{fit$time_unit}. Its figure, under that of the trend, marks the
  periods of clear rise or fall.

  \code{lw_quickening} gives one row: \code{change}, \code{lower} and \code{upper}, and the
  probabilities that it is positive (\code{p_faster}), nil because the trend is straight
  (\code{p_same}), or negative (\code{p_slower}).

  \code{lw_time_to_detect} gives one row: \code{length}, \code{lower} and \code{upper}, in
  \code{fit$time_unit}.
}
\examples{
fit <- longwave(airmiles, transform = "log", seed = 1)
lw_plot_rate(fit)
lw_quickening(fit, at = 1947)
lw_time_to_detect(fit, slope = 0.01)
}
