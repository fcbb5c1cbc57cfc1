\name{predict.longwave}
\alias{predict.longwave}
\title{Forecast from a Fit}
\description{
  Continues the series, with intervals that carry both the noise's memory and the uncertainty of the
  parameters. For times within the record, see \code{\link{lw_fitted}}.
}
\usage{\method{predict}{longwave}(object, newdata = NULL, n.ahead = NULL, level = 0.95, ...)}
\arguments{
  \item{object}{A result of \code{\link{longwave}}.}
  \item{newdata}{The covariates, if the fit has any, with a row for each of the next times. If it
    holds times too, they must be those. Cycles and steps continue by themselves.}
  \item{n.ahead}{How many steps; by default the rows of \code{newdata}, or else 1.}
  \item{level}{The probability that an interval holds.}
  \item{\dots}{Must be empty.}
}
\value{A data frame of \code{time}, \code{mean}, \code{lower} and \code{upper}.}
\examples{
fit <- longwave(nhtemp, trend = "linear", seed = 1)
predict(fit, n.ahead = 3)
}
