# What a release offers in R. To record one, install it and run, from the root of a clone:
#   Rscript -e 'library(longwave); testthat::source_test_helpers("rbridge/longwave/tests/testthat",
#     globalenv()); record_release("rbridge/longwave/tests/testthat/release-COMMIT")'

r_surface <- function() {
  space <- asNamespace("longwave")
  names <- sort(c(getNamespaceExports(space), getNamespaceInfo(space, "S3methods")[, 3]))
  lapply(mget(unlist(names), space), function(f) vapply(formals(f), deparse1, ""))
}

# The one default that has changed since a release. Its old value may still be given.
with_new_defaults <- function(surface) {
  for (name in c("longwave", "lw_fit_many")) {
    if (surface[[name]][["noise"]] == '"arfima(0,d,0)"') surface[[name]][["noise"]] <- '"flexible"'
  }
  surface
}

formula_fit <- function() {
  data <- example_data(48)
  quick_fit(y ~ x + site, data, date, trend = "wavelet", cycles = "1y", draws = 10)
}

r_answers <- function(fit) {
  list(
    coef = coef(fit), confint = confint(fit, level = 0.8), trend = lw_trend(fit),
    fitted = fitted(fit), residuals = residuals(fit), slope = lw_slope(fit, 2001, 2003),
    predict = predict(fit, data.frame(x = 1:2, site = c("a", "c")))
  )
}

# What the first release could not be asked.
r_questions <- function(fit) {
  list(
    changes = lw_changes(fit, 0), rate = lw_rate(fit), spectrum = lw_spectrum(fit),
    noise_level = lw_noise_level(fit), vcov = vcov(fit), sigma = sigma(fit),
    within = predict(fit, data.frame(date = as.Date("2001-03-01"), x = 1, site = "b"))
  )
}

record_release <- function(stem) {
  dput(r_surface(), paste0(stem, ".txt"))
  fit <- formula_fit()
  kept <- list(fit = fit, answers = r_answers(fit), questions = r_questions(fit))
  saveRDS(kept, paste0(stem, ".rds"))
}
