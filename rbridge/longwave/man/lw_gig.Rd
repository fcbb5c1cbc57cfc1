\name{lw_gig}
\alias{lw_gig}
\alias{lw_truncated_normal}
\title{Generalised Inverse Gaussian and Truncated Normal Variates}
\description{Exact generators whose expected cost is bounded over their whole range.}
\usage{
lw_gig(p, a, b, size = NULL, seed = NULL)
lw_truncated_normal(lower = -Inf, upper = Inf, mean = 0, sd = 1, size = NULL, seed = NULL)
}
\arguments{
  \item{p, a, b}{The density is proportional to \eqn{x^{p - 1} \exp(-(a x + b / x) / 2)}.}
  \item{lower, upper}{The interval, in the units of the draws.}
  \item{mean, sd}{Those of the normal distribution before truncation.}
  \item{size}{The number of draws, or the dimensions of an array of them. Each parameter has one
    value, or one for each draw; in an array, a vector runs along the last dimension.}
  \item{seed}{By default one is taken from R's generator.}
}
\value{A vector or an array.}
\examples{
lw_truncated_normal(lower = 40, size = 3, seed = 1)
lw_gig(0.5, 2, c(1e-12, 1, 1e12), seed = 1)
}
