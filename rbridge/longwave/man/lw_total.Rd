\name{lw_total}
\alias{lw_total}
\alias{lw_change}
\title{Totals by Period, and the Change Between Two}
\description{
  \code{lw_total} sums the measured values, and draws of the others. \code{lw_change} compares two
  periods as if the covariates and seasons had varied alike in both.
}
\usage{
lw_total(fit, every, weights = NULL, level = 0.95, year_start = NULL, X = NULL)
lw_change(fit, between, weights = NULL, level = 0.95)
}
\arguments{
  \item{fit}{A result of \code{\link{longwave}}.}
  \item{every}{A length such as \code{"1y"}, or a number where the times are numbers.}
  \item{weights}{What the series is multiplied by, such as a river's flow: one number, one for each
    row of the data, or a series with times.}
  \item{level}{The probability of each interval.}
  \item{year_start}{The month in which years start, as 10 for water years.}
  \item{X}{Covariates to suppose, as for \code{\link{lw_fitted}}.}
  \item{between}{Two times, or a list of two periods, each a start and an end. A year stands for all
    of it.}
}
\value{
  \code{lw_total} gives each period's first \code{time}, \code{mean}, \code{lower}, \code{upper} and
  \code{coverage}, the share of it that was summed. \code{lw_change} has a row for the
  \code{"lasting"} change, and one for that which \code{"happened"}, with the noise's wandering.
}
\examples{
fit <- longwave(nhtemp, seed = 1)
lw_total(fit, 10)
lw_change(fit, list(c(1912, 1931), c(1952, 1971)))
}
