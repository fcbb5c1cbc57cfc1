python_surface <- function() {
  python_path()
  reticulate::py_run_file(test_path("surface.py"), local = TRUE)$surface
}

# Any other function `name` is lw_name, and any other method of Fit too.
RENAMED <- c(
  fit = "longwave", wavelets.matrix = "lw_wavelet_matrix", wavelets.filters = "lw_wavelet_filters",
  wavelets.evaluate = "lw_wavelet_evaluate", wavelets.variances = "lw_wavelet_variances",
  Fit.summary = "summary.longwave", Fit.residuals = "residuals.longwave",
  Fit.forecast = "predict.longwave", Fit.plot = "plot.longwave", Fit.to_arviz = "as_draws.longwave",
  Fit.quantile = "quantile.longwave", Network.summary = "summary.lw_network",
  Network.plot = "plot.lw_network"
)
RENAMED_ARGUMENTS <- list(
  longwave = c(y = "formula"),
  quantile.longwave = c(q = "probs", X = "newdata"),
  lw_plot_quantiles = c(q = "probs"),
  lw_exceedance = c(X = "newdata"),
  lw_return_level = c(X = "newdata"),
  predict.longwave = c(horizon = "n.ahead", X = "newdata"),
  lw_plot_forecast = c(horizon = "n.ahead", X = "newdata"),
  lw_forecast_draws = c(horizon = "n.ahead", X = "newdata")
)

counterpart <- function(name) {
  if (name %in% names(RENAMED)) RENAMED[[name]] else paste0("lw_", sub(".*[.]", "", name))
}

test_that("every public Python function has an R counterpart with its arguments and defaults", {
  surface <- python_surface()
  expect_true(all(c("fit", "wavelets.dwt", "Fit.trend") %in% names(surface)))
  aliases <- names(readRDS(system.file("help", "aliases.rds", package = "longwave")))
  for (name in names(surface)) {
    r_name <- counterpart(name)
    expect_true(r_name %in% aliases, label = paste("a help page for", name, "as", r_name))
    if (!r_name %in% aliases) next
    own <- formals(get(r_name, asNamespace("longwave")))
    for (argument in names(surface[[name]])) {
      renamed <- RENAMED_ARGUMENTS[[r_name]]
      r_argument <- if (argument %in% names(renamed)) renamed[[argument]] else argument
      label <- paste0(r_name, "(", r_argument, ")")
      expect_true(r_argument %in% names(own), label = label)
      default <- surface[[name]][[argument]]
      if (identical(default, "required")) next
      if (is.list(default)) default <- unlist(default)
      expect_equal(eval(own[[r_argument]]), default, label = label)
    }
  }
})

test_that("attaching the package masks nothing", {
  standard <- c("base", "stats", "utils", "graphics", "grDevices", "methods")
  taken <- unlist(lapply(standard, getNamespaceExports))
  expect_length(intersect(getNamespaceExports("longwave"), taken), 0)
})

test_that("the R and Python packages have one version", {
  python_path()
  expect_equal(reticulate::import("longwave")$`__version__`, format(packageVersion("longwave")))
})

test_that("the same data and seed give the draws of a separate Python process", {
  data <- example_data()
  data$y[c(7, 50:55)] <- NaN
  folder <- withr::local_tempdir()
  writeBin(c(data$y, data$x), file.path(folder, "in"))
  script <- withr::local_tempfile(lines = c(
    "import os, sys, numpy as np, pandas as pd, longwave as lw",
    "os.chdir(sys.argv[1])",
    "y, x = np.fromfile('in').reshape(2, -1)",
    "dates = pd.date_range('2000-01-01', periods=len(y), freq='MS')",
    "dated = lw.fit(y, {'x': x}, time=dates, cycles='1y', noise='arfima(1,d,0)', seed=7)",
    "plain = lw.fit(y, cycles=[12, 6], steps=30, seed=7, draws=100)",
    "draws = dated.draws | {'plain ' + name: v for name, v in plain.draws.items()}",
    "np.concatenate([v.ravel() for v in draws.values()]).tofile('out')",
    "print(*draws, sep='\\n')"
  ))
  names <- system2(python_path(), shQuote(c(script, folder)), stdout = TRUE)
  dated <- quietly(longwave(y ~ x, data, date, cycles = "1y", noise = "arfima(1,d,0)", seed = 7))
  plain <- quietly(longwave(data$y, cycles = c(12, 6), steps = 30, seed = 7, draws = 100))
  expect_identical(c(names(dated$draws), paste("plain", names(plain$draws))), names)
  expect_identical(
    unlist(lapply(c(dated$draws, plain$draws), t), use.names = FALSE),
    readBin(file.path(folder, "out"), "double", 1e7)
  )
})
