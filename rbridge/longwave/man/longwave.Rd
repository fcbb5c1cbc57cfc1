\name{longwave}
\alias{longwave}
\title{Fit a Trend, Covariates and Long-Memory Noise}
\description{
  Samples the posterior of \emph{y = trend + covariates, cycles and steps + noise}, for a series of
  any length from 16 points, with or without gaps.
}
\usage{
longwave(formula, data = NULL, time = NULL, ..., X = NULL, trend = "wavelet",
         noise = "flexible", cycles = NULL, steps = NULL, sigma = NULL,
         select = FALSE, force_in = NULL, robust = FALSE, units = NULL,
         method = "adaptive", wavelet = NULL, chains = 4, draws = NULL, warmup = NULL,
         seed = NULL, threads = NULL, progress = NULL, bends = NULL,
         transform = NULL, decays = NULL, lags = NULL,
         subset = NULL, weights = NULL, censored = NULL, effects = NULL,
         family = NULL, exposure = NULL, stalls = NULL, interventions = NULL)
}
\arguments{
  \item{formula}{A formula as for \code{\link{lm}}, such as \code{y ~ x * season} or \code{y ~ 1};
    or the series itself, as a vector, \code{ts}, \code{zoo} or \code{\link{lw_read_series}} result.}
  \item{data}{For a formula: a data frame, list, or \code{ts} or \code{zoo} matrix.}
  \item{time}{Each row's time, or a column of \code{data}, quoted or not. Dates give slopes per
    year, and plain numbers slopes per their own unit. By default the times that the series or
    \code{data} carries; see \link{longwave-package}.}
  \item{\dots}{Must be empty, so that a misspelt option is an error.}
  \item{X}{Without a formula: covariates as a vector, matrix or data frame.}
  \item{trend}{\code{"wavelet"} (any shape, with jumps and bends), \code{"piecewise"} (straight
    pieces, with jumps and bends at unknown times), \code{"quadratic"}, \code{"linear"} or
    \code{"constant"}.}
  \item{noise}{\code{"flexible"}, whose spectrum bends where the data demand it;
    \code{"arfima(p,d,q)"}, where a number in place of \code{d} fixes it; \code{"fgn"};
    \code{"power-law"}, \code{"flicker"}, \code{"random-walk"} or \code{"white"}; a sum, such as
    \code{"flicker+random-walk+white"}; or \code{"auto"}.}
  \item{cycles}{Periods: numbers in the unit of \code{time}, or lengths such as \code{"1y"} and
    \code{"7d"}. The annual cycle of a monthly \code{ts} is \code{"1y"} or 1, not 12. By default
    the calendar cycles that are evident are fitted; \code{"none"} or \code{character()} fits none.
    A cycle changes where that is evident; \code{c("1y" = "changing")} or \code{"fixed"} says which.}
  \item{steps}{Times of known jumps. Each is the first time at the new level.}
  \item{bends}{Times of known changes of slope. They are part of the trend.}
  \item{interventions}{Times from which the series may depart from its course, or a list whose items
    are times or \code{c(start, end)}. See \code{\link{lw_impact}}.}
  \item{decays}{Times of known events, after each of which the trend relaxes logarithmically.}
  \item{lags}{Covariates' delays in steps, by name. \code{list(enso = c(0, 12))} learns one within
    that range, and \code{c(enso = 3)} fixes it. The first points need earlier values: give a
    \code{ts} or \code{zoo} \code{X} that starts sooner, or rows in which the series is \code{NA}.}
  \item{effects}{Covariates' kinds of effect, by name, as in \code{c(heat = "gradual")}:
    \code{"linear"}, \code{"curved"}, \code{"circular"}, \code{"gradual"} or \code{"varying"}. One
    word alone is for all. In a formula, \code{s(x)} is curved and \code{s(x, bs = "cc")} circular, in
    degrees. By default curved and gradual effects are fitted where they are evident.}
  \item{transform}{\code{"log"} fits the logarithm. The parameters stay on that scale, the finding
    is in per cent, and curves and forecasts are in the series' units.}
  \item{sigma}{The known standard deviation of each point's measurement error: one number, a
    vector, or a column of \code{data}.}
  \item{subset}{The rows to fit, as for \code{\link{lm}}. They keep their times or, without any,
    their places.}
  \item{weights}{Rows of weight zero are gaps, and the others must weigh the same. Weights do not
    say how large a row's own error is beside the noise that rows share, so give that as
    \code{sigma}: \code{1 / sqrt(w)} for inverse variances.}
  \item{censored}{For each row, \code{TRUE} or \code{"<"} if its value is an upper limit, and
    \code{">"} if a lower one: a vector, or a column of \code{data}. By default the flags that
    \code{\link{lw_read_series}} found.}
  \item{family}{\code{"gaussian"}, \code{"skewed"}, \code{"counts"}, \code{"amounts"} (skewed, with
    true zeros), \code{"maxima"} or \code{"minima"}. By default it is learned. \code{poisson} and
    \code{Gamma} stand for counts and skewed values. The slope and coefficients are always those of
    the mean, in the series' units.}
  \item{exposure}{What each count is out of: a vector, or a column of \code{data}. Results are given
    at its mean. With \code{offset(log(exposure))} in the formula instead, fitted values and
    predictions are at each row's own.}
  \item{stalls}{\code{"keep"} or \code{"drop"} stuck and interpolated stretches. By default each is
    judged.}
  \item{select}{Whether each covariate may be in or out of the model; see
    \code{\link{lw_inclusion}}.}
  \item{force_in}{Names of covariates or terms that selection must keep.}
  \item{robust}{Whether to treat isolated wild points as gaps. Otherwise a warning names them.}
  \item{units}{The units of the series, for the report and figures.}
  \item{method}{\code{"adaptive"}, or the published samplers \code{"ko"} and \code{"remenyi"}.}
  \item{wavelet}{\code{"haar"}, \code{"db2"} to \code{"db10"} or \code{"sym4"} to \code{"sym10"}.}
  \item{chains, draws, warmup}{The number of chains, and the draws that each keeps and discards. By
    default they run until each parameter has 400 effective draws.}
  \item{seed}{A whole number. By default one is taken from R's generator, so that
    \code{\link{set.seed}} makes the fit repeatable.}
  \item{threads}{By default all cores. The draws do not depend on it.}
  \item{progress}{Whether to show a bar. By default a slow fit does on a terminal.}
}
\details{
  Outside \code{subset} no row is dropped, since that would close up the time axis. An \code{NA}
  in the series is a gap, and so, with a warning, is a row that lacks a covariate. A dot in the
  formula leaves out the columns of \code{time}, \code{sigma} and \code{weights}.
  Do not put time among the covariates: the trend has a
  slope of its own, and a level in place of the intercept.

  An \code{offset} is on the scale that is modelled: \code{cases ~ offset(log(pop))} with
  \code{transform = "log"} fits the rate. The trend is that of the rate, and fitted values and
  forecasts are of cases.

  ARFIMA noise is \eqn{(1 - \sum a_i L^i)(1 - L)^d x = (1 + \sum m_i L^i) e}. The sign of the MA
  terms is that of \code{\link{arima}}, and the opposite of fracdiff's and arfima's.
}
\value{
  A list of class \code{longwave}, which survives \code{\link{saveRDS}}. Its public parts are
  \item{draws}{For each parameter, a matrix of chains by draws.}
  \item{finding}{The result in one sentence.}
  \item{status}{\code{"ok"}, or why there is no verdict: \code{"poorly mixed"} or \code{"misfit"}.}
  \item{choices}{A list of what was fitted, wherever the data can settle it: \code{grid},
    \code{cycles}, \code{set_aside}, \code{noise}, \code{swing}, \code{engine} and \code{has_tree}.}
  \item{warnings}{What may be wrong with the fit, each with what to do.}
  \item{notes}{Routine remarks on how the series was read, and on what the fit added.}
  \item{noise, noise_comparison}{The noise model; after \code{"auto"}, those that were compared.}
  \item{n_observed, n_missing, time_unit, units, seed, call}{As named. \code{time_unit} is what
    slopes are given per.}
}
\seealso{
  \code{\link{summary.longwave}}, \code{\link{predict.longwave}}, \code{\link{plot.longwave}},
  \code{\link{lw_trend}}, \code{\link{lw_changes}}, \code{\link{lw_rate}},
  \code{\link{lw_crossing}}, \code{\link{lw_spectrum}}, \code{\link{lw_to_html}},
  \code{\link{tidy.longwave}}
}
\examples{
longwave(Nile, trend = "constant", steps = 1899, seed = 1)

belts <- longwave(log(drivers) ~ PetrolPrice + law, data = Seatbelts, trend = "linear",
                  cycles = c("1y", "0.5y"), seed = 1)
confint(belts, "law")
}
