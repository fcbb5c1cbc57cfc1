# Sets an R user up from a clone: Rscript rbridge/install.R
# Installs the R package, and the Python package in the virtual environment "r-longwave".
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
if (length(script) != 1) stop("Run this from a shell: Rscript rbridge/install.R", call. = FALSE)
clone <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))

if (file.access(.libPaths()[[1]], mode = 2) != 0) {
  dir.create(Sys.getenv("R_LIBS_USER"), recursive = TRUE, showWarnings = FALSE)
  .libPaths(Sys.getenv("R_LIBS_USER"))
}
if (!nzchar(system.file(package = "reticulate")) || packageVersion("reticulate") < "1.41") {
  if ("@CRAN@" %in% getOption("repos")) chooseCRANmirror(ind = 1, local.only = TRUE)
  install.packages("reticulate")
}

message("Compiling longwave, which takes a few minutes.")
if (!reticulate::virtualenv_exists("r-longwave")) {
  reticulate::virtualenv_create("r-longwave", version = ">=3.11", packages = FALSE)
}
python <- reticulate::virtualenv_python("r-longwave")
if (system2(python, c("-m", "pip", "install", "--quiet", shQuote(clone))) != 0) {
  stop("pip could not install longwave; it needs a C++ compiler.", call. = FALSE)
}
Sys.setenv(RETICULATE_PYTHON = python)
package <- file.path(clone, "rbridge", "longwave")
# Only a built package has its vignette, and building that takes rmarkdown and pandoc.
if (requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available()) {
  setwd(tempdir())
  if (tools::Rcmd(c("build", shQuote(package))) == 0) package <- Sys.glob("longwave_*.tar.gz")
}
if (tools::Rcmd(c("INSTALL", "-l", shQuote(.libPaths()[[1]]), shQuote(package))) != 0) {
  stop("R could not install the package.", call. = FALSE)
}

invisible(longwave::lw_simulate(16, d = 0.2))
message("Done. In R, try: library(longwave); longwave(Nile)")
