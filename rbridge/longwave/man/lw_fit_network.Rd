\name{lw_fit_network}
\alias{lw_fit_network}
\alias{summary.lw_network}
\alias{plot.lw_network}
\alias{lw_site}
\alias{lw_difference}
\alias{lw_adjusted}
\alias{lw_plot_sites}
\alias{lw_plot_map}
\title{Fit the Sites of a Network Together}
\description{
  Fits a regional trend, each site's departure from it, and the noise that sites share.
  \code{\link{lw_trend}}, \code{\link{lw_changes}}, \code{\link{lw_to_html}} and
  \code{\link{lw_save}} take the result too. A change of the whole region has no \code{site}.
}
\usage{
lw_fit_network(Y, X = NULL, time = NULL, by = NULL, y = NULL, coordinates = NULL,
               trend = "wavelet", noise = "flexible", family = NULL, cycles = NULL,
               steps = NULL, lags = NULL, effects = NULL, transform = NULL,
               sigma = NULL, censored = NULL, exposure = NULL, robust = FALSE,
               stalls = NULL, units = NULL, chains = 4, draws = NULL, warmup = NULL,
               seed = NULL, threads = NULL, progress = NULL)
\method{summary}{lw_network}(object, level = 0.95, ...)
\method{plot}{lw_network}(x, level = 0.95, ...)
lw_site(network, site)
lw_difference(network, a, b, level = 0.95)
lw_adjusted(network, fill = FALSE)
lw_plot_sites(network, level = 0.95, ...)
lw_plot_map(network, level = 0.95, ...)
}
\arguments{
  \item{Y, X, time, by, y, steps, sigma, censored}{As for \code{\link{lw_fit_many}}. All sites must
    be in the same units.}
  \item{coordinates}{Each site's longitude and latitude, for the map: a table with a row for each
    site or, with \code{by}, the names of two columns.}
  \item{trend}{\code{"wavelet"}, \code{"piecewise"} or \code{"linear"}.}
  \item{exposure}{What each count is out of, given as \code{sigma} is.}
  \item{noise, family, cycles, lags, effects, transform, robust, stalls, units, chains, draws,
    warmup, seed, threads, progress}{As for \code{\link{longwave}}.}
  \item{network, object, x}{A result of \code{lw_fit_network}.}
  \item{site, a, b}{Names of sites.}
  \item{level}{The probability that an interval holds.}
  \item{fill}{Whether to give each gap within a site's span its posterior mean.}
  \item{...}{Graphical arguments, for the figures.}
}
\value{
  \code{lw_fit_network} gives a list that prints as a report, with the \code{finding} and a table
  of \code{sites}. \code{summary} gives the regional \code{slope} and the \code{slope_spread} among
  sites, \code{lw_site} one site's fit, \code{lw_difference} the slope of \code{a} less that of
  \code{b}, and \code{lw_adjusted} the series without their own jumps.
}
\examples{
set.seed(1)
weather <- lw_simulate(60, d = 0.2) + 0.1 * 1:60
network <- lw_fit_network(sapply(1:4, function(k) weather + rnorm(60)), trend = "linear")
summary(network)
lw_difference(network, "x1", "x2")
}
