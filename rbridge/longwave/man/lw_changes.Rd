\name{lw_changes}
\alias{lw_changes}
\alias{lw_plot_changes}
\title{When the Trend Changed}
\description{
  The jumps and bends of a wavelet or piecewise trend, each with a probability that allows for the
  noise's memory. The figure marks them on the trend, above the probability of a jump and of a bend
  by time.
}
\usage{
lw_changes(fit, min_probability = 0.5, level = 0.95)
lw_plot_changes(fit, min_probability = 0.5, level = 0.95, ...)
}
\arguments{
  \item{fit}{A result of \code{\link{longwave}}.}
  \item{min_probability}{The least probability of a change that is listed.}
  \item{level}{The probability that an interval holds.}
  \item{\dots}{Graphical arguments for the top panel, such as \code{main} and \code{ylim}.}
}
\value{
  A data frame with a row for each change, in order of time: its \code{kind}, \code{"jump"} or
  \code{"bend"}; its \code{time}, between \code{earliest} and \code{latest}; its \code{probability};
  and its \code{size}, between \code{lower} and \code{upper}. A jump's time is the first at the new
  level, and a bend's size is the slope after it less that before. The intervals suppose that the
  change is real. The figure gives the same table, invisibly.
}
\examples{
fit <- longwave(Nile, trend = "piecewise", seed = 1)
lw_changes(fit)
lw_plot_changes(fit)
}
