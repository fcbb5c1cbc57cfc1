\name{lw_read_series}
\alias{lw_read_series}
\alias{lw_read_table}
\title{Read a Record as Its Producer Publishes It}
\description{
  Reads a text table or an \file{.xlsx} workbook, and finds its layout, its time and its codes for
  missing values. A message says what was understood. Where a file is ambiguous, the error names the
  option that settles it.
}
\usage{
lw_read_series(path, column = NULL, time = NULL, missing = NULL, every = NULL,
               where = NULL, repeats = NULL, date_format = NULL, decimal = NULL,
               separator = NULL, encoding = NULL, sheet = NULL, lines = NULL,
               stat = NULL, year_start = NULL, censored = NULL)
lw_read_table(path, time = NULL, missing = NULL, every = NULL, where = NULL,
              repeats = NULL, date_format = NULL, decimal = NULL, separator = NULL,
              encoding = NULL, sheet = NULL, lines = NULL, stat = NULL,
              year_start = NULL)
}
\arguments{
  \item{path}{The name of a file, which may be compressed.}
  \item{column}{A name, or a number counted from 1; by default the first column of measurements.}
  \item{time}{The time's column, or its columns from year to second; \code{"none"} counts rows.}
  \item{missing}{Codes for missing values, in place of those detected; \code{"none"} keeps every
    number.}
  \item{every}{Averages the rows in bins of this length, such as \code{"1d"} or \code{"1mo"}.}
  \item{stat}{What to take of each bin in place of its mean: \code{"sum"}, \code{"max"},
    \code{"min"}, a percentile such as \code{"p95"}, or a count such as \code{"count>=25"}.
    Incomplete bins are left out.}
  \item{year_start}{The month in which years start, such as 10 for water years.}
  \item{censored}{The column of remarks that marks detection limits, if it is not found.}
  \item{where}{Keeps only the rows that match, as in \code{list(station = "Brest")}.}
  \item{repeats}{\code{"mean"}, \code{"first"} or \code{"last"}, where rows share a time or a bin;
    \code{"plain"} takes thin bins as they are.}
  \item{date_format}{\code{"dmy"}, \code{"mdy"}, \code{"ymd"} or a format as for
    \code{\link{strptime}}; for numbers \code{"year"}, \code{"mjd"}, \code{"jd"}, \code{"excel"},
    \code{"unix"} or \code{"number"}.}
  \item{decimal, separator, encoding}{The decimal mark; one character, \code{"tab"} or
    \code{"blank"}; and the text's encoding.}
  \item{sheet}{A workbook's sheet, by name or number.}
  \item{lines}{Reads only these lines, such as \code{5:120} or \code{"5-"}.}
}
\value{
  A data frame of class \code{lw_series}, whose first column is a regular grid of times, with
  \code{NA} in the gaps. It serves as the series, or as the \code{data}, of the other functions.
  A column with detection limits prints them as \code{<0.5}, and keeps their flags through
  subsetting and arithmetic; \code{as.numeric}, \code{ifelse} and \code{mean} do not.
}
\examples{
path <- tempfile()
writeLines(c("year;level", "622;11,5", "623;-999", "625;10,9"), path)
lw_read_series(path)
}
