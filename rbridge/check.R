# Builds the R package and runs R CMD check, which runs its examples and its testthat suite.
# Fails on a warning as well as on an error. Usage: Rscript rbridge/check.R OUTPUT_FOLDER
package <- normalizePath("rbridge/longwave")
output <- commandArgs(trailingOnly = TRUE)[[1]]
unlink(file.path(output, c("longwave.Rcheck", "longwave_*.tar.gz")), recursive = TRUE)
dir.create(file.path(output, "src", "contrib"), recursive = TRUE, showWarnings = FALSE)
setwd(output)

# The check would download the lists of CRAN and Bioconductor. An empty repository keeps it offline.
invisible(file.create(file.path("src", "contrib", "PACKAGES")))
repos <- setNames(rep(paste0("file://", getwd()), 4), c("CRAN", "BioCsoft", "BioCann", "BioCexp"))
writeLines(deparse(call("options", repos = repos)), "offline.R")
Sys.setenv(R_PROFILE_USER = normalizePath("offline.R"))

if (tools::Rcmd(c("build", shQuote(package))) != 0) stop("R CMD build failed.", call. = FALSE)
# Building has already run the vignette.
status <- tools::Rcmd(c("check", "--no-manual", "--no-vignettes", Sys.glob("longwave_*.tar.gz")))

tests <- unlist(lapply(Sys.glob("longwave.Rcheck/tests/testthat.Rout*"), readLines))
if (status == 0) tests <- tail(grep("^\\[ FAIL", tests, value = TRUE), 1)
writeLines(as.character(tests))
verdict <- grep("^Status:", readLines("longwave.Rcheck/00check.log"), value = TRUE)
if (status != 0 || length(verdict) != 1 || grepl("ERROR|WARNING", verdict)) {
  stop("R CMD check found errors or warnings.", call. = FALSE)
}
