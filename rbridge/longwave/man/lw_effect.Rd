\name{lw_effect}
\alias{lw_effect}
\alias{lw_plot_effect}
\alias{lw_contributions}
\alias{lw_cycle}
\alias{lw_seasonal_slopes}
\alias{lw_plot_cycle}
\title{The Effects of Covariates, and Cycles That Change}
\description{
  A covariate's effect by its value, by delay or by time; each part's change over the record; a
  cycle's amplitude by time; and the slope in each of its seasons.
}
\usage{
lw_effect(fit, name = NULL, level = 0.95, by = NULL, at = NULL, baseline = NULL)
lw_plot_effect(fit, name = NULL, level = 0.95, ...)
lw_contributions(fit, level = 0.95)
lw_cycle(fit, period = NULL, level = 0.95)
lw_seasonal_slopes(fit, period = NULL, level = 0.95)
lw_plot_cycle(fit, period = NULL, level = 0.95, ...)
}
\arguments{
  \item{fit}{A result of \code{\link{longwave}}.}
  \item{name}{A covariate, which for \code{s(x)} is \code{"x"}. By default the only one, or the only
    one whose effect is not plain.}
  \item{level}{The probability that an interval holds.}
  \item{by}{\code{"value"} for the sustained effect at each value, \code{"delay"} for the response
    so many steps after a lasting rise of 1, or \code{"time"} for the coefficient as it was then. By
    default the first of those in which the effect is not plain.}
  \item{at}{Values of the covariate. By default, its range.}
  \item{baseline}{The value whose effect counts as zero. By default the effect averages zero.}
  \item{period}{A cycle's period. By default the longest that changes, or else the longest.}
  \item{\dots}{Graphical arguments for the top panel, such as \code{main} and \code{ylim}.}
}
\value{
  A data frame of \code{mean}, \code{lower} and \code{upper}, in logarithms after a transform.
  Contributions also have their \code{share} of the total, a cycle its \code{range} from trough to
  peak, and seasonal slopes \code{p_rising}.
}
\examples{
fit <- longwave(Ozone ~ s(Temp), airquality, transform = "log", seed = 1)
lw_effect(fit, at = 90, baseline = 70)
lw_plot_effect(fit)
lw_seasonal_slopes(longwave(co2, seed = 1))
}
