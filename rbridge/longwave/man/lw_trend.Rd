\name{lw_trend}
\alias{lw_trend}
\alias{lw_fitted}
\alias{lw_fitted_draws}
\alias{lw_slope}
\alias{fitted.longwave}
\alias{residuals.longwave}
\title{The Trend, Fitted Values and Residuals of a Fit}
\description{
  \code{lw_trend} holds covariates, cycles and steps at their averages; \code{lw_fitted} adds them.
  \code{lw_slope} gives the trend's least-squares slope over a window.
}
\usage{
lw_trend(fit, level = 0.95, simultaneous = FALSE, baseline = NULL)
lw_fitted(fit, level = 0.95, simultaneous = FALSE, X = NULL)
lw_fitted_draws(fit, X = NULL)
lw_slope(fit, start = NULL, end = NULL, quantile = NULL)
\method{fitted}{longwave}(object, ...)
\method{residuals}{longwave}(object, ..., type = "response")
}
\arguments{
  \item{fit, object}{A result of \code{\link{longwave}}.}
  \item{level}{The probability that the band holds.}
  \item{simultaneous}{Whether it holds at all times at once, or at each.}
  \item{baseline}{A first and a last time. The trend is then the anomaly from its own mean over
    that period, with its own band.}
  \item{X}{Covariates to suppose: a data frame with a row for each of the data's or with times, or
    single values such as \code{list(enso = 0)}. Those that it leaves out stay as they were.}
  \item{start, end}{Times, both included; by default the ends of the record.}
  \item{quantile}{A share, such as 0.9, for the slope of that quantile and not of the mean.}
  \item{type}{\code{"response"}, in the series' units, or \code{"working"}, which after
    \code{transform = "log"} is in logarithms.}
  \item{\dots}{Must be empty.}
}
\value{
  \code{lw_trend} and \code{lw_fitted} give a data frame of \code{time}, \code{mean}, \code{lower}
  and \code{upper}, in order of time and with the gaps included. \code{lw_fitted_draws} gives a
  column for each whole path.

  \code{fitted} and \code{residuals} give one value for each row of the data, in its order, as a
  \code{ts} or \code{zoo} series if it was one.

  \code{lw_slope} gives a vector of draws. To compare two periods, use \code{\link{lw_quickening}}.
}
\examples{
fit <- longwave(nhtemp, seed = 1)
tail(lw_trend(fit, baseline = c(1912, 1940)), 3)
quantile(lw_slope(fit, start = 1940), c(0.025, 0.975))
}
