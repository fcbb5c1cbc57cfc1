longwave <- function(formula, data = NULL, time = NULL, ..., X = NULL, trend = "wavelet",
                     noise = "flexible", cycles = NULL, steps = NULL, sigma = NULL,
                     select = FALSE, force_in = NULL, robust = FALSE, units = NULL,
                     method = "adaptive", wavelet = NULL, chains = 4, draws = NULL, warmup = NULL,
                     seed = NULL, threads = NULL, progress = NULL, bends = NULL,
                     transform = NULL, decays = NULL, lags = NULL,
                     subset = NULL, weights = NULL, censored = NULL, effects = NULL,
                     family = NULL, exposure = NULL, stalls = NULL, interventions = NULL) {
  refuse_extras(..., .known = names(formals()))
  table <- as_variables(data)
  when <- column_argument(substitute(time), table, function() time)
  errors <- column_argument(substitute(sigma), table, function() sigma)
  flags <- column_argument(substitute(censored), table, function() censored)
  sizes <- column_argument(substitute(exposure), table, function() exposure)
  family <- family_name(family)
  weighing <- column_argument(substitute(weights), table, function() weights)
  chosen <- list(
    subset = column_argument(substitute(subset), table, function() subset)$value,
    weights = weighing$value
  )

  if (inherits(formula, "formula")) {
    if (!is.null(X)) refuse("With a formula, put the covariates in it and leave X out.")
    reserved <- c(when$uses, errors$uses, flags$uses, sizes$uses, weighing$uses, time_column(data))
    parts <- read_formula(formula, table, reserved, chosen, transform, family)
    if (!is.null(force_in)) force_in <- columns_of_terms(force_in, parts)
  } else {
    if (!is.null(data)) refuse("data goes with a formula; with a series, pass covariates as X.")
    parts <- list(series = as_series(formula, "The series"), response = formula, X = X)
    if (is.name(substitute(formula)) && is.null(parts$series$name)) {
      parts$series$name <- deparse1(substitute(formula))
    }
    parts$series$values[!rows_that_count(chosen, length(parts$series$values))] <- NA
  }
  series <- with_times(parts$series, when, data)
  remind_of_counting(series, steps)
  remind_of_dates(series, table)
  shape <- if (stats::is.ts(data) || inherits(data, "zoo")) data else parts$response
  inputs <- list(
    series = series, X = parts$X, model = parts$model, sigma = without_times(errors$value),
    censored = without_times(flags$value), given = given_covariates(parts, table, series),
    exposure = exposure_of(without_times(sizes$value), parts$model),
    shape = shaped_like(logical(length(series$values)), shape)
  )
  inputs <- only_rows(inputs, subset_rows(chosen$subset, length(series$values)))
  inputs$model <- at_mean_exposure(inputs$model, inputs$series)
  series <- inputs$series
  refuse_limited_covariates(inputs$given)

  result <- forward(
    "fit",
    y = series_for_python(series), X = covariates_for_python(inputs$X, series, lags),
    sigma = errors_without_offset(inputs$sigma, inputs$model), censored = inputs$censored,
    force_in = force_in, lags = lags_for_python(lags), cycles = cycles_for_python(cycles),
    effects = effects_for_python(effects, parts$effects, colnames(parts$X)),
    exposure = inputs$exposure,
    interventions = interventions_for_python(interventions),
    .drop = c("formula", "data", "time", "subset", "weights")
  )
  new_fit(
    result,
    call = match.call(), model = inputs$model, time_example = series$time_example,
    time_name = series$time_name, given = inputs$given, shape = inputs$shape
  )
}

# Those of glm() stand for their nearest here.
family_name <- function(family) {
  if (is.function(family)) family <- family()
  if (inherits(family, "family")) family <- family$family
  nearest <- c(poisson = "counts", quasipoisson = "counts", Gamma = "skewed")
  if (isTRUE(family %in% names(nearest))) nearest[[family]] else family
}

# `.moot` names arguments that R's own functions pass on, and whose value could change nothing.
refuse_extras <- function(..., .known = NULL, .moot = NULL) {
  names <- c(...names(), character(...length()))[seq_len(...length())]
  name <- utils::head(setdiff(names, .moot), 1)
  if (!length(name)) return()
  if (is.na(name) || !nzchar(name)) refuse("An argument is left over; give each option by name.")
  .known <- setdiff(as.character(.known), "...")
  distance <- utils::adist(name, .known, ignore.case = TRUE)
  meant <- .known[distance <= min(distance, 2) | endsWith(.known, paste0(".", name))]
  refuse(
    "There is no option ", name, "; ",
    if (length(meant)) {
      paste0("did you mean ", meant[[1]], "?")
    } else {
      "see the help page for the options."
    }
  )
}

# As match.arg(), with an error of our own class.
one_of <- function(value, choices) {
  found <- if (is.character(value) && length(value) == 1) pmatch(value, choices) else NA
  if (is.na(found)) {
    refuse(
      deparse1(substitute(value)), " must be one of ", toString(dQuote(choices, FALSE)), ", not ",
      deparse1(value), "."
    )
  }
  choices[[found]]
}

as_variables <- function(data) {
  if (is.null(data) || is.list(data)) return(data)
  if (is.environment(data)) return(as.list(data))
  if (!is.matrix(data)) refuse("data must be a data frame, a list or a matrix with column names.")
  as.data.frame(without_times(data), optional = TRUE)
}

remind_of_dates <- function(series, table) {
  dated <- names(Filter(is_time, as.list(table)))
  if (is.null(series[["time"]]) && length(dated)) {
    message("The rows are taken as even steps; for slopes per year, pass time = ", dated[[1]], ".")
  }
}

# An argument such as `time`, which like lm()'s weights may refer to the data's columns.
# Gives its `value`, the columns that it `uses`, and its `name` if it simply is one of them.
column_argument <- function(expression, table, as_given) {
  uses <- intersect(all.vars(expression), names(table))
  value <- if (length(uses)) eval(expression, table, parent.frame(2)) else as_given()
  name <- if (length(uses) == 1 && identical(value, table[[uses]])) uses
  if (is.character(value) && length(value) == 1) {
    if (!value %in% names(table)) refuse("data has no column '", value, "'.")
    uses <- name <- value
    value <- table[[name]]
  }
  list(value = value, uses = uses, name = name)
}

# The `time` argument comes first, then the series' own times, then those of its data.
with_times <- function(series, when, data) {
  times <- if (!is.null(when$value)) {
    retimed(if (is.null(data)) series else times_of(data), when$value, when$name)
  } else if (is.null(series[["time"]])) {
    times_of(data)
  }
  check_time_length(times, length(series$values))
  # Units read from a file describe its one series, not an expression in a formula.
  if (!is.null(data) && !identical(series$name, names(without_times(data)))) {
    times$attrs$units <- NULL
  }
  if (length(times)) c(series[c("values", "name")], times) else series
}

# Lets force_in name a factor or an interaction, and so all its columns.
columns_of_terms <- function(names, parts) {
  whole <- parts$term_of_column %in% names
  union(setdiff(names, parts$term_of_column), colnames(parts$X)[whole])
}

lags_for_python <- function(lags) {
  if (length(lags)) by_name(lags, "lags", "covariate, as in list(enso = c(0, 12))")
}

# The covariates as the user gave them, for augment().
given_covariates <- function(parts, table, series) {
  if (is.null(parts$model)) {
    if (is.null(parts$X)) return(NULL)
    X <- without_times(parts$X)
    given <- as.data.frame(X, optional = TRUE)
    if (is.null(c(colnames(X), if (is.list(X)) names(X)))) {
      names(given) <- paste0("x", seq_along(given))
    }
    rows <- rows_at_times(parts$X, series)
    return(if (is.null(rows)) given else `rownames<-`(given[rows, , drop = FALSE], NULL))
  }
  home <- environment(parts$model$terms)
  values <- sapply(parts$model$variables, function(name) eval(as.name(name), table, home),
    simplify = FALSE
  )
  values <- Filter(function(value) is.atomic(value) && is.null(dim(value)), values)
  if (length(values)) list2DF(lapply(values, without_times))
}

new_fit <- function(result, ...) {
  result$parameters <- named_rows(result$parameters)
  if (!is.null(result$noise_comparison)) {
    result$noise_comparison <- named_rows(result$noise_comparison)
  }
  fit <- structure(c(result, list(...)), class = "longwave")
  fit$series <- by_time(fit$series, fit)
  caution(fit$warnings)
  fit
}

by_time <- function(table, fit) {
  table[[1]] <- restyle_times(table[[1]], fit$time_example)
  `names<-`(table, c("time", names(table)[-1]))
}

lw_save <- function(fit, path) {
  forward(method_of(fit, "save"), self = fit, .drop = "fit")
  invisible(path)
}

lw_to_html <- function(fit, path, level = 0.95) {
  if (is_network(fit)) {
    forward("_r.networks.page", network = fit, .drop = "fit")
    return(invisible(path))
  }
  call <- checked_fit(fit)$call
  if (!is.null(call)) {
    call$seed <- as.double(fit$seed)
    # After do.call() the call holds the function and the data themselves.
    call[[1]] <- quote(longwave)
    for (name in names(Filter(is_bulky, as.list(call)))) call[[name]] <- as.name(name)
    call <- paste(deparse(call, width.cutoff = 80), collapse = "\n")
  }
  forward("_r.results.page", call = call)
  invisible(path)
}

is_bulky <- function(x) !is.language(x) && (is.data.frame(x) || length(x) > 15)

lw_load <- function(path) {
  parts <- forward("load")
  if ("sites" %in% names(parts)) new_network(parts) else new_fit(parts)
}

# The name in Python of a method that both a fit and a network have.
method_of <- function(fit, name) {
  if (is_network(fit)) return(paste0("Network.", name))
  checked_fit(fit)
  paste0("Fit.", name)
}

checked_fit <- function(fit) {
  if (!inherits(fit, "longwave")) refuse("fit must be a result of longwave().")
  fit
}
