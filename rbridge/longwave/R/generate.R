lw_simulate <- function(n, d = 0, ar = NULL, ma = NULL, sigma2 = 1, family = "arfima",
                        seed = NULL, noise = NULL, parameters = NULL) {
  forward("simulate", parameters = noise_parameters(parameters))
}

lw_autocovariance <- function(n, d = 0, ar = NULL, ma = NULL, sigma2 = 1, family = "arfima",
                              noise = NULL, parameters = NULL) {
  forward("autocovariance", parameters = noise_parameters(parameters))
}

noise_parameters <- function(x) if (length(x)) by_name(x, "parameters", "value")

lw_truncated_normal <- function(lower = -Inf, upper = Inf, mean = 0, sd = 1, size = NULL,
                                seed = NULL) {
  forward("random.truncated_normal")
}

lw_gig <- function(p, a, b, size = NULL, seed = NULL) forward("random.gig")

lw_signal <- function(name, n) forward("datasets.signal")

lw_mauna_loa_co2 <- function() as_lw_series(call_python("datasets.mauna_loa_co2"))

lw_pacific_sst <- function() as_lw_series(call_python("datasets.pacific_sst"))

lw_arctic_sea_ice <- function() as_lw_series(call_python("datasets.arctic_sea_ice"))

lw_enso_index <- function() as_lw_series(call_python("datasets.enso_index"))

lw_nile_flow <- function() as_lw_series(call_python("datasets.nile_flow"))

lw_northern_temperature <- function() as_lw_series(call_python("datasets.northern_temperature"))
