\name{tidy.longwave}
\alias{tidy.longwave}
\alias{glance.longwave}
\alias{augment.longwave}
\alias{tidy.lw_memory}
\alias{tidy.lw_penalized}
\alias{tidy.lw_variance_test}
\title{Results as Tidy Tables}
\description{
  Methods for the verbs of the packages broom and generics. longwave does not need either.
}
\usage{
\method{tidy}{longwave}(x, conf.int = FALSE, conf.level = 0.95, ..., exponentiate = FALSE)
\method{glance}{longwave}(x, ...)
\method{augment}{longwave}(x, data = NULL, newdata = NULL, conf.level = 0.95, ...)
\method{tidy}{lw_memory}(x, conf.int = FALSE, conf.level = x$level, ...)
\method{tidy}{lw_penalized}(x, ...)
\method{tidy}{lw_variance_test}(x, ...)
}
\arguments{
  \item{x}{A result of \code{\link{longwave}}, \code{\link{lw_estimate_d}},
    \code{\link{lw_fit_penalized}} or \code{\link{lw_variance_test}}.}
  \item{conf.int}{Whether to add \code{conf.low} and \code{conf.high}. Giving
    \code{conf.level} does too.}
  \item{exponentiate}{Whether to give slopes, coefficients, amplitudes, steps, bends and decays as
    factors, for a series in logarithms. Standard errors and other parameters stay as they are.}
  \item{conf.level}{The probability that an interval holds.}
  \item{data}{The data that were fitted. By default their times, series and covariates.}
  \item{newdata}{Other rows, as for \code{\link{predict.longwave}}.}
  \item{\dots}{Must be empty.}
}
\value{
  A data frame. \code{tidy} has a row for each parameter: \code{term}, the posterior mean and
  standard deviation as \code{estimate} and \code{std.error}, \code{ess} and \code{rhat}.

  \code{glance} has one row: \code{trend}, \code{noise}, \code{slope}, \code{d}, \code{sigma}, the
  worst \code{ess} and \code{rhat}, whether the fit is \code{reliable}, \code{nobs} and
  \code{n_missing}.

  \code{augment} adds to each row \code{.fitted} with its band \code{.lower} to \code{.upper} and,
  for the fitted data, \code{.resid} and \code{.trend}.
}
\examples{
if (requireNamespace("generics", quietly = TRUE)) {
  fit <- longwave(nhtemp, trend = "linear", seed = 1)
  print(generics::tidy(fit, conf.int = TRUE))
  print(generics::glance(fit))
  head(generics::augment(fit))
}
}
