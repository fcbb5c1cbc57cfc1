\name{lw_impact}
\alias{lw_impact}
\alias{lw_counterfactual}
\alias{lw_plot_impact}
\title{What an Intervention Did}
\description{
  After \code{longwave(..., interventions = )}, these compare the series with what it would have
  been. The effect may come at once, build up or fade. Control series are covariates.
}
\usage{
lw_impact(fit, level = 0.95)
lw_counterfactual(fit, level = 0.95)
lw_plot_impact(fit, level = 0.95, ...)
}
\arguments{
  \item{fit}{A result of \code{\link{longwave}}.}
  \item{level}{The probability of each interval.}
  \item{\dots}{Graphical arguments for the top panel.}
}
\value{
  \code{lw_impact} has a row for each intervention: its average effect in the series' units
  (\code{mean}, \code{lower}, \code{upper}); its \code{total}, \code{percent} and \code{final} size,
  each with limits; the \code{probability} of that sign; and its \code{start} and \code{end}.

  \code{lw_counterfactual} has, by \code{time}, the fitted mean without the interventions, their
  \code{effect} and its running \code{total}. \code{lw_plot_impact} draws it, and returns it
  invisibly.
}
\examples{
fit <- longwave(Nile, interventions = 1899, seed = 1)
lw_impact(fit)
lw_plot_impact(fit)
}
