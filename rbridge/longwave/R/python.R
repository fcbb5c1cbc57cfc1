# Finding Python, and the one door through which every call goes.

session <- new.env(parent = emptyenv())

HOW_TO_INSTALL <- paste(
  "run `Rscript rbridge/install.R` in longwave's folder, or set RETICULATE_PYTHON",
  "to a Python that has it, and restart R."
)

refuse <- function(..., class = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "longwave_error")))
}

caution <- function(messages) {
  for (message in messages) warning(warningCondition(message, class = "longwave_warning"))
}

# Calls `target`, a function's name within the Python package, and raises its conditions in R.
# `arguments` have been through the functions of to-python.R.
call_python <- function(target, arguments = stats::setNames(list(), character())) {
  reply <- bridge()$call(target, arguments)
  caution(reply$warnings)
  if (!is.null(reply$error)) refuse(reply$error)
  from_python(reply$value)
}

bridge <- function() {
  if (is.null(session$bridge)) {
    if (!reticulate::py_available(initialize = FALSE)) {
      reticulate::use_python(find_python(), required = TRUE)
    }
    module <- tryCatch(reticulate::import("longwave._r"), error = function(error) {
      reason <- strsplit(conditionMessage(error), "\n", fixed = TRUE)[[1]][[1]]
      refuse(
        "The Python that this R session uses cannot load longwave (", reason, "); ", HOW_TO_INSTALL,
        class = "longwave_no_python"
      )
    })
    check_version(reticulate::import("longwave")$`__version__`)
    session$bridge <- module
  }
  session$bridge
}

# What passes between the two packages is private, and changes from release to release.
check_version <- function(in_python) {
  in_r <- getNamespaceVersion("longwave")
  if (in_python != in_r) {
    refuse(
      "R has longwave ", in_r, " and its Python has ", in_python, "; ", HOW_TO_INSTALL,
      class = "longwave_no_python"
    )
  }
}

find_python <- function() {
  demanded <- Sys.getenv("RETICULATE_PYTHON")
  if (nzchar(demanded)) {
    if (has_longwave(demanded)) return(demanded)
    refuse(
      "RETICULATE_PYTHON names ", demanded, ", which does not have longwave; ", HOW_TO_INSTALL,
      class = "longwave_no_python"
    )
  }
  homes <- c(
    file.path(reticulate::virtualenv_root(), "r-longwave"),
    Sys.getenv(c("VIRTUAL_ENV", "CONDA_PREFIX"))
  )
  in_home <- function(program, home) file.path(home, program)
  candidates <- c(
    reticulates_choice(),
    outer(c("bin/python", "Scripts/python.exe", "python.exe"), homes[nzchar(homes)], in_home),
    Sys.which(c("python3", "python"))
  )
  python <- Find(has_longwave, unique(candidates))
  if (is.null(python)) {
    refuse("No Python with longwave was found; ", HOW_TO_INSTALL, class = "longwave_no_python")
  }
  python
}

# What `use_virtualenv()` and its kin have asked for, without letting reticulate download a Python.
reticulates_choice <- function() {
  before <- Sys.getenv("RETICULATE_USE_MANAGED_VENV", NA)
  on.exit(
    if (is.na(before)) {
      Sys.unsetenv("RETICULATE_USE_MANAGED_VENV")
    } else {
      Sys.setenv(RETICULATE_USE_MANAGED_VENV = before)
    }
  )
  Sys.setenv(RETICULATE_USE_MANAGED_VENV = "no")
  tryCatch(suppressWarnings(reticulate::py_discover_config()$python), error = function(error) NULL)
}

# Asked in another process, because an R session can start only one Python.
has_longwave <- function(python) {
  python <- Sys.which(path.expand(python))
  probe <- "from importlib.util import find_spec as f; assert f('longwave._r') and f('pandas')"
  nzchar(python) &&
    suppressWarnings(system2(python, c("-c", shQuote(probe)), stdout = FALSE, stderr = FALSE)) == 0
}
