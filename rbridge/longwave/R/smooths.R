# s(x) in a formula, and the kinds of effect and of cycle.

# Gives the `formula` with each s(x) as plain x, and the `effects` that they ask for, by covariate.
without_smooths <- function(formula) {
  effects <- list()
  plain <- function(part, is_term) {
    if (!is.call(part)) return(part)
    verb <- deparse1(part[[1]])
    if (verb %in% c("s", "mgcv::s")) {
      if (!is_term) refuse(deparse1(part), " must be a term of its own in formula.")
      kind <- smooth_kind(part)
      covariate <- part[[2]]
      is_arithmetic <- is.call(covariate) && !grepl("^[[:alpha:].]", deparse1(covariate[[1]]))
      if (is_arithmetic) covariate <- call("I", covariate)
      effects[[deparse1(covariate, backtick = TRUE)]] <<- kind
      return(covariate)
    }
    is_sum <- is_term && verb %in% c("+", "-", "(")
    for (k in which(vapply(as.list(part), is.call, NA))) part[[k]] <- plain(part[[k]], is_sum)
    part
  }
  formula[[3]] <- plain(formula[[3]], TRUE)
  list(formula = formula, effects = effects)
}

smooth_kind <- function(smooth) {
  extras <- as.list(smooth)[-(1:2)]
  is_cyclic <- identical(extras, list(bs = "cc"))
  if (length(smooth) < 2 || (length(extras) && !is_cyclic)) {
    refuse(
      deparse1(smooth), " is not supported: s() takes one covariate, and learns its smoothness. ",
      "Write s(x), or s(x, bs = \"cc\") for degrees."
    )
  }
  if (is_cyclic) "circular" else "curved"
}

# One word without a name is for every covariate that s() does not name.
effects_for_python <- function(effects, smooths = NULL, covariates = NULL) {
  if (is.character(effects) && length(effects) == 1 && is.null(names(effects))) {
    if (!length(smooths)) return(effects)
    others <- setdiff(covariates, names(smooths))
    effects <- stats::setNames(rep(effects, length(others)), others)
  }
  effects <- as.list(effects)
  for (name in names(smooths)) effects[[name]] <- c(effects[[name]], smooths[[name]])
  if (length(effects)) by_name(effects, "effects", "covariate, as in c(heat = \"curved\")")
}

cycles_for_python <- function(cycles) {
  if (is.null(names(cycles)) || is.numeric(cycles)) return(cycles)
  by_name(cycles, "cycles", "period, as in c(\"1y\" = \"changing\")")
}
