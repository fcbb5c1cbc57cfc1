\name{simulate.longwave}
\alias{simulate.longwave}
\title{New Series from a Fit}
\description{
  Each series is one posterior draw's trend, covariates, cycles and steps, with new noise. It has
  the gaps that the data had.
}
\usage{
\method{simulate}{longwave}(object, nsim = 1, seed = NULL, ...)
}
\arguments{
  \item{object}{A result of \code{\link{longwave}}.}
  \item{nsim}{How many series.}
  \item{seed}{A whole number. By default one is taken from R's generator.}
  \item{\dots}{Must be empty.}
}
\value{
  A data frame with a row for each row of the data, the columns \code{sim_1}, \code{sim_2} and so
  on, and the attribute \code{"seed"}.
}
\examples{
fit <- longwave(nhtemp, trend = "linear", seed = 1)
matplot(simulate(fit, 3, seed = 1), type = "l")
}
