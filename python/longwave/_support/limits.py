"""The largest and smallest problems that longwave takes."""

MIN_POINTS = 16
MAX_POINTS = 2**25
MAX_COVARIATES = 5000
MAX_DESIGN_CELLS = 2**29
MAX_ARMA_ORDER = 24
# Beyond this and its inverse, a variance in the user's units is not a double-precision number.
LARGEST = 1e140

# A table within all three of these is read in 4 GB of memory.
MAX_FILE_BYTES = 2**28
MAX_FILE_LINES = 4_000_000
MAX_FILE_CELLS = 20_000_000


def check_table_size(name: str, *, size: int = 0, lines: int = 0, cells: int = 0) -> None:
    """Refuse a file whose table is too large to read, by its unpacked size, lines or cells."""
    for count, limit, words in (
        (size, MAX_FILE_BYTES, f"{MAX_FILE_BYTES // 2**20} MiB"),
        (lines, MAX_FILE_LINES, f"{MAX_FILE_LINES:,} lines"),
        (cells, MAX_FILE_CELLS, f"{MAX_FILE_CELLS:,} cells"),
    ):
        if count > limit:
            raise ValueError(
                f"{name} holds more than the limit of {words}; load the columns that you need "
                "with pandas and pass them to lw.fit."
            )
