\name{lw_signal}
\alias{lw_signal}
\alias{lw_mauna_loa_co2}
\alias{lw_pacific_sst}
\title{Example Series and Test Signals}
\description{
  The standard test signals, unscaled; weekly carbon dioxide at Mauna Loa, 1958 to 2001, in parts
  per million; and monthly sea surface temperature off Peru, 1950 to 2010, in degrees Celsius.
}
\usage{
lw_signal(name, n)
lw_mauna_loa_co2()
lw_pacific_sst()
}
\arguments{
  \item{name}{\code{"blocks"}, \code{"bumps"}, \code{"doppler"}, \code{"heavisine"} or
    \code{"piecewise-polynomial"}.}
  \item{n}{The length.}
}
\value{A vector; for the records, a data frame as from \code{\link{lw_read_series}}.}
\source{
  C. D. Keeling and T. P. Whorf (2004), Carbon Dioxide Information Analysis Center; NOAA's ERSST.v3b
  for the Nino 1+2 region. Both are in the public domain, and these are the copies of statsmodels.
}
\examples{plot(lw_mauna_loa_co2(), type = "l")}
