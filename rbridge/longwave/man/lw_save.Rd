\name{lw_save}
\alias{lw_save}
\alias{lw_load}
\title{Exchange Fits with Python and the Shell}
\description{
  Writes and reads the file format that Python and the \command{longwave} command use. It does not
  hold a formula or an offset, so within R prefer \code{\link{saveRDS}}.
}
\usage{
lw_save(fit, path)
lw_load(path)
}
\arguments{
  \item{fit}{A result of \code{\link{longwave}}.}
  \item{path}{The name of a file.}
}
\value{\code{lw_load} gives a fit, and \code{lw_save} the path, invisibly.}
\examples{
path <- lw_save(longwave(nhtemp, trend = "linear", seed = 1), tempfile(fileext = ".lw"))
coef(lw_load(path))
}
