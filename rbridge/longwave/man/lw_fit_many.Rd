\name{lw_fit_many}
\alias{lw_fit_many}
\title{Fit One Model to Many Series}
\description{
  Fits every column of a table or every cell of an array, and says which slopes stand out.
}
\usage{
lw_fit_many(Y, X = NULL, time = NULL, dim = NULL, trend = "wavelet",
            noise = "flexible", cycles = NULL, steps = NULL, sigma = NULL,
            robust = FALSE, level = 0.95, fdr = 0.05, checkpoint = NULL, wavelet = NULL,
            chains = 4, draws = NULL, warmup = NULL, seed = NULL, threads = NULL,
            progress = NULL, bends = NULL, transform = NULL, decays = NULL,
            lags = NULL, test = NULL, censored = NULL, effects = NULL,
            family = NULL, exposure = NULL, stalls = NULL, interventions = NULL,
            by = NULL, y = NULL)
}
\arguments{
  \item{Y}{A matrix, data frame, \code{ts} or \code{zoo} with time down the rows, or an array.}
  \item{X}{Covariates that all series share, with a row for each time.}
  \item{time}{The times, or the name of the column of a data frame that holds them.}
  \item{by, y}{For a data frame with a row for each value: the names of its columns of sites and,
    if several could be, of values. Each site is fitted on its own times. \code{X}, \code{time},
    \code{sigma} and \code{censored} may then name columns too.}
  \item{dim}{The number or name of an array's time dimension; by default the one called
    \code{"time"}, or else the first.}
  \item{steps}{Times of known jumps that all series share, or a list of each column's own, by its
    name.}
  \item{test}{What a series stands out by, if not its slope: a parameter's name, or a contrast such
    as \code{c("beta[a]" = 1, "beta[b]" = -1)}. It is summarised as \code{test}, \code{test_p} and
    so on.}
  \item{sigma}{Known measurement errors: one number, one for each time, or one for each value.}
  \item{censored}{Flags of detection limits, as for \code{\link{longwave}}: one for each value, or a
    list of some columns' by name.}
  \item{exposure}{What the counts are out of, in any of the shapes of \code{sigma}.}
  \item{level}{The probability that an interval holds.}
  \item{fdr}{The false discovery rate among the series that are said to stand out.}
  \item{checkpoint}{A folder for finished batches. The same call, made again, resumes.}
  \item{trend, noise, cycles, bends, robust, wavelet, chains, draws, warmup, seed, threads,
    progress, transform, decays, interventions, lags, effects, family, stalls}{As for \code{\link{longwave}}.}
}
\value{
  A data frame with a row for each series, which starts with its name or its place in the array.
  It has the \code{status}; each parameter's mean, as in \code{slope}, with \code{slope_sd},
  \code{slope_lower} and \code{slope_upper}; \code{slope_p}, \code{slope_q} and \code{stands_out};
  the \code{family}; the \code{engine} that fitted it; and the worst \code{ess_bulk} and \code{r_hat},
  which are \code{NA} without draws and without a chain. Wavelet and piecewise trends add the likeliest
  change, as \code{change_kind}, \code{change_time}, \code{change_probability} and
  \code{change_size}. A series that cannot be fitted has \code{NA}, and
  a status that says why. The attribute \code{"about"} holds the seed and the settings.
}
\examples{
set.seed(1)
Y <- cbind(flat = lw_simulate(200, d = 0.2), rising = lw_simulate(200, d = 0.2) + 0.03 * 1:200)
lw_fit_many(Y, trend = "linear")[c("series", "slope", "d", "stands_out")]
}
