"""The largest and smallest problems that longwave takes."""

MIN_POINTS = 16
MAX_POINTS = 2**25
MAX_COVARIATES = 5000
MAX_DESIGN_CELLS = 2**29
MAX_ARMA_ORDER = 24
