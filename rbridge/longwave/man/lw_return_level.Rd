\name{lw_return_level}
\alias{lw_return_level}
\alias{quantile.longwave}
\alias{lw_exceedance}
\alias{lw_risk_ratio}
\alias{lw_plot_quantiles}
\alias{lw_plot_exceedance}
\alias{lw_plot_return_level}
\alias{lw_plot_risk_ratio}
\title{Quantiles, Chances, Return Levels and Risk Ratios}
\description{
  Questions about the whole law of the series, by time or at given covariates.
  \code{\link{lw_slope}} gives a quantile's slope.
}
\usage{
\method{quantile}{longwave}(x, probs = c(0.1, 0.5, 0.9), newdata = NULL, level = 0.95, ...)
lw_exceedance(fit, value, newdata = NULL, level = 0.95, below = NULL)
lw_return_level(fit, period, newdata = NULL, level = 0.95, below = NULL)
lw_risk_ratio(fit, value, between, level = 0.95, below = NULL)
lw_plot_quantiles(fit, probs = c(0.1, 0.5, 0.9), by = NULL, level = 0.95, ...)
lw_plot_exceedance(fit, value, by = NULL, level = 0.95, below = NULL, ...)
lw_plot_return_level(fit, period = 100, by = NULL, level = 0.95, below = NULL, ...)
lw_plot_risk_ratio(fit, value, between, level = 0.95, below = NULL, ...)
}
\arguments{
  \item{x, fit}{A result of \code{\link{longwave}}.}
  \item{probs}{The shares of values that lie below the quantiles.}
  \item{value}{The value that is to be passed.}
  \item{period}{In years or, where the times are plain numbers, in their unit.}
  \item{newdata}{Covariates. The answers are then for each row, over all seasons, at the end of the
    record. Covariates that are left out stay at their means.}
  \item{between}{Two times, or a data frame with two rows of covariates.}
  \item{below}{Whether values are passed downwards. By default, only those of minima are.}
  \item{by}{The name of a numeric covariate, to draw against in place of time.}
  \item{level}{The probability that an interval holds.}
  \item{\dots}{For a figure, graphical arguments for its top panel. Otherwise it must be empty.}
}
\details{
  All are about the series without any offset, and at the mean exposure.
}
\value{
  A data frame of \code{time} or the columns of \code{newdata}, with \code{mean}, \code{lower} and
  \code{upper}; \code{quantile} adds \code{prob}.

  \code{lw_risk_ratio} gives one row: the median \code{ratio}, \code{lower}, \code{upper},
  \code{p_likelier}, and one value's \code{chance_before} and \code{chance_after}.
}
\examples{
fit <- longwave(nhtemp, trend = "linear", seed = 1)
tail(lw_return_level(fit, 50), 1)
lw_risk_ratio(fit, 53, between = c(1912, 1971))
lw_plot_quantiles(fit)
}
