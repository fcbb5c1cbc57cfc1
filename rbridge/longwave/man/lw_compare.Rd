\name{lw_compare}
\alias{lw_compare}
\alias{lw_backtest}
\alias{anova.longwave}
\alias{logLik.longwave}
\title{Judge fits by values that they have not seen}
\description{
  \code{lw_compare} ranks fits of one series by how well they foretell each value from the earlier
  ones, and \code{anova} does the same for the fits that it is given. \code{lw_backtest} says how one
  fit's forecasts would have fared.

  \code{logLik}, \code{AIC}, \code{BIC}, \code{loo} and \code{waic} refuse a fit: it has no maximised
  likelihood, and its points are not independent.
}
\usage{
lw_compare(fits, origins = 8, pointwise = FALSE, threads = NULL)
lw_backtest(fit, horizon, origins = 20, level = 0.95, threads = NULL)
\method{anova}{longwave}(object, ...)
\method{logLik}{longwave}(object, ...)
}
\arguments{
  \item{fits}{A list of two or more fits, best with names. They may differ in anything but their
    offset.}
  \item{fit, object, ...}{Fits from \code{\link{longwave}}.}
  \item{origins}{How often each model is fitted again, to the values so far.}
  \item{pointwise}{Return each value's score instead, by time and model. Without its first column,
    that is what \code{loo::stacking_weights} takes.}
  \item{horizon}{Steps ahead.}
  \item{level}{Of the intervals.}
  \item{threads}{By default, all cores.}
}
\value{
  A data frame, for the series without any offset. That of \code{lw_compare} has each \code{model},
  best first, with its \code{log_score}, the \code{difference} from the best, that difference's
  standard \code{error}, and the number of \code{points}. That of \code{lw_backtest} has, for each
  step \code{ahead}, the \code{points}, \code{bias}, \code{mae}, \code{rmse}, \code{coverage},
  \code{width} and mean \code{log_score}.
}
\examples{\dontrun{
free <- longwave(Nile, seed = 1)
line <- longwave(Nile, trend = "linear", noise = "white", seed = 1)
anova(free, line)
lw_backtest(free, 5)
}}
