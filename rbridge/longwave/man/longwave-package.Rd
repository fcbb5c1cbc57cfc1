\name{longwave-package}
\alias{longwave-package}
\docType{package}
\title{Trend and Regression for Series Whose Noise Has Long Memory}
\description{
  \code{\link{longwave}} fits \emph{y = trend + covariates, cycles and steps + long-memory noise}.
  Every other function starts with \code{lw_}. All computing is done by the Python package of the
  same name, so one seed gives the same draws in both languages.
}
\section{Finding Python}{
  Python starts at the first call that needs it. If the environment variable
  \env{RETICULATE_PYTHON} is set, that Python is used. Otherwise the first of these that has
  longwave is: reticulate's own choice, as after \code{reticulate::use_virtualenv()}; the virtual
  environment \file{r-longwave}; the active virtual or conda environment; the Python on the path.

  \command{Rscript rbridge/install.R}, run in a clone, creates \file{r-longwave}.
}
\section{Conditions}{
  Bad input gives an error of class \code{longwave_error}, and doubts about a result give warnings
  of class \code{longwave_warning}. A missing Python also has the class \code{longwave_no_python}.
}
\section{Times}{
  Times may be numbers, \code{Date}, \code{POSIXct}, \code{difftime}, zoo's \code{yearmon} and
  \code{yearqtr}, or dates as text. A \code{ts}, a \code{zoo} series and a result of
  \code{\link{lw_read_series}} carry their own. Rows may be absent or out of order.

  With no time, rows count from 0, as they do in Python and the shell. Pass
  \code{time = seq_along(y)} to count from 1.
}
\seealso{\code{vignette("longwave")}}
\keyword{package}
