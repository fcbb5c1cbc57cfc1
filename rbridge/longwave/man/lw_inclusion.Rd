\name{lw_inclusion}
\alias{lw_inclusion}
\alias{lw_top_models}
\title{Which Covariates Belong in the Model}
\description{The results of a fit with \code{select = TRUE}.}
\usage{
lw_inclusion(fit)
lw_top_models(fit, k = 5)
}
\arguments{
  \item{fit}{A result of \code{\link{longwave}}.}
  \item{k}{How many subsets.}
}
\value{
  \code{lw_inclusion} gives each covariate's probability. \code{lw_top_models} gives a data frame of
  the most probable subsets: their \code{covariates} (a list), \code{size} and \code{probability}.
}
\examples{
set.seed(1)
data <- data.frame(replicate(5, lw_simulate(200, d = 0.3)))
data$y <- data$X2 + lw_simulate(200, d = 0.3)
fit <- longwave(y ~ ., data, select = TRUE)
lw_inclusion(fit)
lw_top_models(fit, 3)
}
