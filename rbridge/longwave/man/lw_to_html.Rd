\name{lw_to_html}
\alias{lw_to_html}
\title{A Fit as One Page}
\description{
  Writes the finding, warnings, tables, figures and the call that repeats the fit, as an HTML page
  that needs no other file.
}
\usage{
lw_to_html(fit, path, level = 0.95)
}
\arguments{
  \item{fit}{A result of \code{\link{longwave}}.}
  \item{path}{The name of the file.}
  \item{level}{The probability that an interval holds.}
}
\value{
  The path, invisibly.
}
\examples{
lw_to_html(longwave(nhtemp, trend = "linear", seed = 1), tempfile(fileext = ".html"))
}
