"""The largest and smallest problems that longwave takes."""

MIN_POINTS = 16
MAX_POINTS = 2**25
MAX_COVARIATES = 5000
MAX_DESIGN_CELLS = 2**29
MAX_ARMA_ORDER = 24
# Beyond this and its inverse, a variance in the user's units is not a double-precision number.
LARGEST = 1e140
