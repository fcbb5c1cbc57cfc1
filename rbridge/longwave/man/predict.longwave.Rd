\name{predict.longwave}
\alias{predict.longwave}
\title{Forecasts, and Values at Chosen Times}
\description{
  Continues the series, with intervals that carry both the noise's memory and the uncertainty of the
  parameters. At a time within the record it gives the fitted mean and its band.
}
\usage{
\method{predict}{longwave}(object, newdata = NULL, n.ahead = NULL, level = 0.95, ...,
        time = NULL, interval = NULL, type = "response")
}
\arguments{
  \item{object}{A result of \code{\link{longwave}}.}
  \item{newdata}{The covariates, if the fit has any. Its rows are the next steps, unless it has
    times: as a \code{ts} or \code{zoo}, or in a column called \code{time} or named as in the fit.
    Within the record it may be left out, for the covariates that were fitted. Cycles and steps
    continue by themselves. Rows that were fitted need their times, or else \code{n.ahead}.}
  \item{n.ahead}{How many steps; by default the rows of \code{newdata}, or else 1.}
  \item{level}{The probability that an interval holds.}
  \item{\dots}{Must be empty.}
  \item{time}{Times on the series' grid, within the record or after it, in any order.}
  \item{interval}{\code{"confidence"} for the mean without the noise, \code{"prediction"} for a
    value with it, or \code{"none"}. By default the first within the record, and the second after
    it. Within it, a prediction is of a new series, as from \code{\link{simulate.longwave}}, and
    needs a time that has a value.}
  \item{type}{\code{"response"}, or \code{"link"} for logarithms after \code{transform = "log"}.}
}
\value{
  A data frame of \code{time}, \code{mean}, \code{lower} and \code{upper}. Forecasts of values add
  their \code{median}, which is what \code{type = "link"} takes the logarithm of. At chosen times it also
  has \code{kind}. By default a \code{"forecast"} has an interval for the value that will be observed. A
  \code{"fitted"} row has the band of the mean, as in \code{\link{lw_fitted}}, without the noise.
}
\seealso{\code{\link{lw_forecast_draws}}}
\examples{
fit <- longwave(nhtemp, trend = "linear", seed = 1)
predict(fit, n.ahead = 3)
predict(fit, time = c(1950, 1980, 2000))
}
