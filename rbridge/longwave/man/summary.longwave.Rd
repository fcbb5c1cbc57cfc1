\name{summary.longwave}
\alias{summary.longwave}
\alias{print.longwave}
\alias{coef.longwave}
\alias{confint.longwave}
\alias{vcov.longwave}
\alias{nobs.longwave}
\alias{formula.longwave}
\alias{terms.longwave}
\alias{model.frame.longwave}
\alias{model.matrix.longwave}
\alias{sigma.longwave}
\alias{as.data.frame.longwave}
\alias{as.array.longwave}
\alias{as.matrix.longwave}
\alias{as_draws.longwave}
\title{The Parameters of a Fit}
\description{Posterior means, intervals, covariances and draws.}
\usage{
\method{summary}{longwave}(object, level = 0.95, ...)
\method{print}{longwave}(x, ...)
\method{coef}{longwave}(object, ...)
\method{confint}{longwave}(object, parm, level = 0.95, ...)
\method{vcov}{longwave}(object, ...)
\method{nobs}{longwave}(object, ...)
\method{formula}{longwave}(x, ...)
\method{terms}{longwave}(x, ...)
\method{model.frame}{longwave}(formula, ...)
\method{model.matrix}{longwave}(object, data = NULL, ...)
\method{sigma}{longwave}(object, ...)
\method{as.data.frame}{longwave}(x, row.names = NULL, optional = FALSE, ...)
\method{as.array}{longwave}(x, ...)
\method{as.matrix}{longwave}(x, ...)
}
\arguments{
  \item{object, x, formula}{A result of \code{\link{longwave}}.}
  \item{level}{The probability that an interval holds.}
  \item{parm}{Names or numbers of parameters; by default all.}
  \item{row.names}{As for \code{\link{as.data.frame}}.}
  \item{data}{Other rows to give the matrix for.}
  \item{optional}{Unused.}
  \item{\dots}{Must be empty.}
}
\details{
  The parameters include \code{d}, \code{sigma2}, \code{slope}, \code{ar1}, \code{ma1},
  \code{amplitude[1y]}, \code{phase[1y]} and \code{step[1899]}. A covariate \code{x} is
  \code{beta[x]} among the draws, and \code{x} elsewhere unless another parameter has that name.
  Either name picks it from \code{coef}, \code{as.matrix} and \code{as.array}, and as \code{parm}.

  The model frame and matrix are those of \code{\link{lm}}, but keep the rows with \code{NA}.

  The posterior package takes a fit directly, as in \code{posterior::as_draws_df(fit)}.
}
\value{
  \code{summary} gives a list whose \code{coefficients} has the columns \code{mean}, \code{sd},
  \code{lower}, \code{upper}, \code{ess_bulk} and \code{r_hat}. \code{as.array} gives the draws by
  iteration, chain and parameter; \code{as.matrix} and \code{as.data.frame} stack the chains. For a
  table by time, see \code{\link{augment.longwave}}.

  \code{sigma} is the posterior mean of the innovations' standard deviation, with all the noise's
  components together. Noise with memory varies more than its innovations do.
}
\examples{
fit <- longwave(nhtemp, trend = "linear", seed = 1)
summary(fit)
confint(fit, "slope", level = 0.9)
mean(fit$draws$slope > 0)
}
