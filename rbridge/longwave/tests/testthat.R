library(testthat)
library(longwave)

test_check("longwave")
