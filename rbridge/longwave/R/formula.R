# R's formula rules: from a formula and its data to a series and a matrix of covariates.

# `reserved` names columns, such as the time, that a dot must not stand for.
# `chosen` holds the subset and the weights.
read_formula <- function(formula, data, reserved, chosen, transform, family) {
  if (length(formula) != 3) refuse("formula needs the series on its left, as in y ~ x or y ~ 1.")
  smooths <- without_smooths(formula)
  formula <- smooths$formula
  open <- if ("." %in% all.vars(formula) && !is.null(data)) {
    as.data.frame(data, optional = TRUE)[setdiff(names(data), reserved)]
  }
  terms <- stats::terms(formula, data = open)
  if (!attr(terms, "intercept")) {
    refuse("The trend always has a level, so formula cannot drop the intercept; remove -1 or 0.")
  }
  refuse_idle_lags(formula, data, environment(formula))
  frame <- stats::model.frame(terms, data, na.action = stats::na.pass)
  terms <- attr(frame, "terms")
  response <- eval(formula[[2]], data, environment(formula))
  series <- as_series(response, "The left side of formula")
  series$name <- deparse1(formula[[2]])

  refuse_flawed_numbers(frame[-1])
  counts <- rows_that_count(chosen, nrow(frame))
  series$values[!counts] <- NA
  series$values[rows_without_covariates(frame, counts)] <- NA
  frame <- drop_unseen_levels(frame, seen = !is.na(series$values))
  offset <- stats::model.offset(frame)
  is_logarithmic <- identical(transform, "log")
  is_exposure <- !is.null(offset) && !is_logarithmic && offsets_counts(terms, series$values, family)
  if (!is.null(offset)) refuse_infinite_offset(replace(offset, is.na(series$values), 0))
  if (!is.null(offset) && !is_exposure) {
    series$values <- with_offset(series$values, -offset, list(is_logarithmic = is_logarithmic))
  }

  matrix <- stats::model.matrix(terms, frame)
  variables <- all.vars(stats::delete.response(terms))
  per_row <- function(name) {
    value <- tryCatch(eval(as.name(name), data, environment(formula)), error = function(error) NULL)
    NROW(value) == nrow(frame)
  }
  list(
    series = series,
    response = response,
    effects = smooths$effects,
    X = if (ncol(matrix) > 1) matrix[, -1, drop = FALSE],
    term_of_column = attr(terms, "term.labels")[attr(matrix, "assign")[-1]],
    model = list(
      terms = terms,
      xlevels = stats::.getXlevels(terms, frame),
      contrasts = attr(matrix, "contrasts"),
      frame = frame,
      offset = offset,
      is_logarithmic = is_logarithmic || is_exposure,
      is_exposure = is_exposure,
      variables = Filter(per_row, variables)
    )
  )
}

# stats::lag() moves only a series' times, which a formula ignores. Those of dplyr and xts work.
refuse_idle_lags <- function(call, data, env) {
  if (!is.call(call)) return(invisible())
  if (deparse1(call[[1]]) %in% c("lag", "stats::lag")) {
    lagged <- eval(call, data, env)
    parts <- match.call(function(x, k = 1, ...) NULL, call)
    unmoved <- identical(as.vector(lagged), as.vector(eval(parts$x, data, env)))
    if (unmoved && !isTRUE(eval(parts$k, data, env) == 0)) {
      refuse(deparse1(call), " does not move the values in a formula; give the delay in lags.")
    }
  }
  for (part in Filter(is.call, as.list(call)[-1])) refuse_idle_lags(part, data, env)
}

# read.csv() turns a column of numbers with one "n/a" into text, which would then become a factor.
refuse_flawed_numbers <- function(covariates) {
  for (name in names(Filter(is.character, covariates))) {
    text <- covariates[[name]]
    numbers <- suppressWarnings(as.numeric(text))
    flawed <- which(is.na(numbers) & !is.na(text))
    if (length(flawed) && length(flawed) < sum(!is.na(numbers))) {
      refuse(
        "Column '", name, "' has '", text[[flawed[[1]]]], "' among its numbers in row ",
        flawed[[1]], "; make that NA and the column numeric, or write factor(", name, ")."
      )
    }
  }
}

refuse_infinite_offset <- function(offset) {
  if (!all(is.finite(offset))) {
    refuse("The offset is infinite in row ", which.min(is.finite(offset)), "; make it NA there.")
  }
}

rows_without_covariates <- function(frame, counts) {
  if (ncol(frame) == 1) return(integer())
  rows <- which(counts & !stats::complete.cases(frame[-1]) & !is.na(as.vector(frame[[1]])))
  if (length(rows)) {
    lacking <- names(Filter(anyNA, frame[rows, -1, drop = FALSE]))
    caution(paste0(
      toString(lacking, width = 60), if (length(lacking) > 1) " are" else " is", " NA in ",
      if (length(rows) > 1) paste(length(rows), "rows, from "), "row ", rows[[1]],
      ", so the series is taken as missing there."
    ))
  }
  rows
}

drop_unseen_levels <- function(frame, seen) {
  for (name in names(frame)[-1]) {
    column <- frame[[name]]
    if (is.character(column)) column <- factor(column)
    if (!is.factor(column)) next
    used <- levels(droplevels(column[seen]))
    if (length(used) < 2) refuse("Factor '", name, "' has one level where y is known; drop it.")
    frame[[name]] <- if (length(used) < nlevels(column)) factor(column, levels = used) else column
  }
  frame
}

# The covariates `X` and the `offset` of a fit by formula, for the rows of `newdata`.
future_covariates <- function(model, newdata, horizon) {
  absent <- setdiff(model$variables, names(newdata))
  if (length(absent)) {
    refuse("newdata must give ", toString(absent, width = 60), " at each future time.")
  }
  if (is.null(newdata)) newdata <- list2DF(nrow = horizon)
  terms <- stats::delete.response(model$terms)
  frame <- new_frame(model, newdata)
  matrix <- stats::model.matrix(terms, frame, contrasts.arg = model$contrasts)
  offset <- stats::model.offset(frame)
  if (anyNA(offset)) refuse("The offset is NA in row ", which.max(is.na(offset)), " of newdata.")
  if (isTRUE(model$is_exposure)) offset <- offset - model$mean_offset
  list(X = if (ncol(matrix) > 1) matrix[, -1, drop = FALSE], offset = offset)
}

new_frame <- function(model, newdata) {
  terms <- stats::delete.response(model$terms)
  tryCatch(
    {
      frame <- stats::model.frame(terms, newdata, na.action = stats::na.pass, xlev = model$xlevels)
      stats::.checkMFClasses(attr(terms, "dataClasses"), frame)
      frame
    },
    error = function(error) refuse("newdata does not suit the fit: ", conditionMessage(error), ".")
  )
}
