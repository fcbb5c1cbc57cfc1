\name{plot.longwave}
\alias{plot.longwave}
\alias{autoplot.longwave}
\alias{lw_plot_diagnostics}
\alias{lw_plot_forecast}
\alias{lw_plot_inclusion}
\title{Figures of a Fit}
\description{
  \code{plot} draws the trend with its bands, through the series with its covariates, cycles and
  steps taken out. ggplot2's \code{autoplot} does too, below a panel of the series as observed and
  fitted. \code{lw_plot_diagnostics} draws the
  residuals, their observed and fitted variance by scale, and the chains. \code{lw_plot_forecast}
  draws the end of the series and its forecast. \code{lw_plot_inclusion} draws the probabilities of
  inclusion of up to 30 covariates.
}
\usage{
\method{plot}{longwave}(x, level = 0.95, ..., adjusted = TRUE)
\method{autoplot}{longwave}(object, level = 0.95, ...)
lw_plot_diagnostics(fit)
lw_plot_forecast(fit, newdata = NULL, n.ahead = NULL, level = 0.95, ...)
lw_plot_inclusion(fit, ...)
}
\arguments{
  \item{x, object, fit}{A result of \code{\link{longwave}}.}
  \item{level}{The probability that a band holds.}
  \item{adjusted}{If \code{FALSE}, the series is drawn as it was observed, with the fitted values.}
  \item{newdata, n.ahead}{As for \code{\link{predict.longwave}}.}
  \item{\dots}{Graphical arguments, such as \code{main} and \code{ylim}. \code{autoplot} takes none.}
}
\value{Invisibly, the fit, the forecast or the probabilities. \code{autoplot} gives a ggplot.}
\examples{
fit <- longwave(Nile, seed = 1)
plot(fit, main = "The Nile at Aswan")
lw_plot_diagnostics(fit)
lw_plot_forecast(fit, n.ahead = 20)
}
