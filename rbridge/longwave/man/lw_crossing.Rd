\name{lw_crossing}
\alias{lw_crossing}
\alias{lw_trend_draws}
\alias{lw_forecast_draws}
\title{Paths, and When They Pass a Value}
\description{
  \code{lw_crossing} says when the trend first passes a value. \code{lw_trend_draws} and
  \code{lw_forecast_draws} give whole paths, for questions of your own.
}
\usage{
lw_crossing(fit, value, baseline = NULL, horizon = NULL, level = 0.95)
lw_trend_draws(fit)
lw_forecast_draws(fit, newdata = NULL, n.ahead = NULL, noise = TRUE)
}
\arguments{
  \item{fit}{A result of \code{\link{longwave}}.}
  \item{value}{The value to pass.}
  \item{baseline}{A first and a last time. \code{value} then counts from the trend's mean over that
    period.}
  \item{horizon}{How many steps past the record to look.}
  \item{level}{The probability that an interval holds.}
  \item{newdata, n.ahead}{The next steps, as for \code{\link{predict.longwave}}.}
  \item{noise}{Whether the paths are of the series, or of its trend alone.}
}
\value{
  \code{lw_crossing} gives one row: \code{time}, \code{earliest}, \code{latest} and the
  \code{probability} of passing within the horizon. A time beyond the horizon is \code{NA}.

  The others give a data frame of \code{time} and a column for each draw.
}
\examples{
fit <- longwave(nhtemp, trend = "linear", seed = 1)
lw_crossing(fit, 2, baseline = c(1912, 1930), horizon = 100)
paths <- lw_forecast_draws(fit, n.ahead = 10)
mean(sapply(paths[-1], max) > max(nhtemp))  # the chance of a new record
}
