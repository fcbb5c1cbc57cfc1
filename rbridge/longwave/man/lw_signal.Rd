\name{lw_signal}
\alias{lw_signal}
\alias{lw_mauna_loa_co2}
\alias{lw_pacific_sst}
\alias{lw_arctic_sea_ice}
\alias{lw_enso_index}
\alias{lw_nile_flow}
\alias{lw_northern_temperature}
\title{Example Series and Test Signals}
\description{
  \code{lw_signal} gives the standard test signals, unscaled. The others are fixed copies of real
  records, for examples:
  \describe{
    \item{\code{lw_mauna_loa_co2}}{Weekly carbon dioxide, 1958 to 2001. C. D. Keeling and T. P.
      Whorf (2004), Carbon Dioxide Information Analysis Center.}
    \item{\code{lw_pacific_sst}}{Monthly sea surface temperature off Peru, 1950 to 2010. NOAA's
      ERSST.v3b for the Nino 1+2 region.}
    \item{\code{lw_arctic_sea_ice}}{September extent, 1979 to 2015. Fetterer and others, Sea Ice
      Index, Version 2, National Snow and Ice Data Center.}
    \item{\code{lw_enso_index}}{The monthly Multivariate ENSO Index, 1950 to 2018. NOAA Physical
      Sciences Laboratory.}
    \item{\code{lw_nile_flow}}{Yearly flow at Aswan, 1871 to 1970. Cobb (1978), Biometrika 65.}
    \item{\code{lw_northern_temperature}}{Monthly anomalies, 1880 to 2018. NASA GISS, GISTEMP v4.}
  }
}
\usage{
lw_signal(name, n)
lw_mauna_loa_co2()
lw_pacific_sst()
lw_arctic_sea_ice()
lw_enso_index()
lw_nile_flow()
lw_northern_temperature()
}
\arguments{
  \item{name}{\code{"blocks"}, \code{"bumps"}, \code{"doppler"}, \code{"heavisine"} or
    \code{"piecewise-polynomial"}.}
  \item{n}{The length.}
}
\value{A vector; for the records, a data frame as from \code{\link{lw_read_series}}.}
\source{
  The copies are those of statsmodels, and of the R packages Stat2Data (sea ice), astsa (ENSO) and
  smoots (northern temperature). Any use of the sea ice must cite it; the rest are in the public
  domain. Each record's attribute \code{"about"} gives its units.
}
\examples{plot(lw_mauna_loa_co2(), type = "l")}
