\name{lw_trend}
\alias{lw_trend}
\alias{lw_fitted}
\alias{lw_slope}
\alias{fitted.longwave}
\alias{residuals.longwave}
\title{The Trend, Fitted Values and Residuals of a Fit}
\description{
  \code{lw_trend} holds covariates, cycles and steps at their averages; \code{lw_fitted} adds them.
  \code{lw_slope} gives the trend's least-squares slope over a window.
}
\usage{
lw_trend(fit, level = 0.95, simultaneous = FALSE)
lw_fitted(fit, level = 0.95, simultaneous = FALSE)
lw_slope(fit, start = NULL, end = NULL)
\method{fitted}{longwave}(object, ...)
\method{residuals}{longwave}(object, ...)
}
\arguments{
  \item{fit, object}{A result of \code{\link{longwave}}.}
  \item{level}{The probability that the band holds.}
  \item{simultaneous}{Whether it holds at all times at once, or at each.}
  \item{start, end}{Times, both included; by default the ends of the record.}
  \item{\dots}{Must be empty.}
}
\value{
  \code{lw_trend} and \code{lw_fitted} give a data frame of \code{time}, \code{mean}, \code{lower}
  and \code{upper}, in order of time and with the gaps included.

  \code{fitted} and \code{residuals} give one value for each row of the data, in its order, as a
  \code{ts} or \code{zoo} series if it was one.

  \code{lw_slope} gives a vector of draws, which pair up between windows.
}
\examples{
fit <- longwave(co2, cycles = c("1y", "0.5y"), seed = 1)
tail(lw_trend(fit), 3)
mean(lw_slope(fit, start = 1980) > lw_slope(fit, end = 1980))
}
