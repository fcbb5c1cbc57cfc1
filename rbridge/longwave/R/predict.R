predict.longwave <- function(object, newdata = NULL, n.ahead = NULL, level = 0.95, ...,
                             time = NULL, interval = NULL, type = "response") {
  refuse_extras(..., .known = names(formals()))
  if (!is.null(time) && !is.null(n.ahead)) refuse("Give time or n.ahead, not both.")
  if (!is.null(interval)) interval <- one_of(interval, c("none", "confidence", "prediction"))
  type <- one_of(type, c("response", "link"))
  newdata <- as_rows(newdata)
  if (is.null(time) && is.null(n.ahead)) refuse_fitted_rows(newdata, object)
  if (is.null(time)) n.ahead <- checked_horizon(n.ahead, newdata)

  table <- if (is.null(time) && follows_record(newdata, object)) {
    predict_ahead(object, n.ahead, newdata, level, interval)
  } else {
    if (is.null(time)) time <- times_in(newdata, object)
    predict_at(object, time, newdata, level, interval)
  }
  if (type == "link" && overview(object)$is_logarithmic) {
    # As after lm() of a logarithm: its centre is that of the median, not of the mean.
    if (!is.null(table$median)) table$mean <- ifelse(is.na(table$median), table$mean, table$median)
    values <- !names(table) %in% c("time", "kind")
    table[values] <- log(table[values])
  }
  if (identical(interval, "none")) table[c("lower", "upper", "median")] <- NULL
  table
}

predict_ahead <- function(fit, horizon, newdata, level, interval) {
  future <- new_covariates(fit, newdata, horizon)
  table <- forward("_r.predictions.after_record", fit = fit, X = future$X, .drop = "newdata")
  table_with_offset(by_time(table, fit), future$offset, fit)
}

# lm() would give their fitted values, where rows without times are the next steps here.
refuse_fitted_rows <- function(newdata, fit) {
  if (is.null(newdata) || !is.null(times_in(newdata, fit))) return()
  if (!are_fitted_rows(newdata, fit)) return()
  refuse(
    "newdata holds rows that were fitted and no times, so it could ask for the past or the ",
    "future; use fitted() or give their times, or for a forecast give n.ahead = ",
    NROW(newdata), "."
  )
}

# Either all of them, or some that their values identify. A single row of covariates is a scenario.
are_fitted_rows <- function(newdata, fit) {
  own <- own_rows(fit)[-1]
  new <- plain_rows(newdata)
  if (is.null(colnames(newdata))) names(new) <- paste0("x", seq_along(new))
  shared <- intersect(names(new), names(own))
  keys <- function(rows) {
    cells <- lapply(rows[shared], function(x) if (is.numeric(x)) signif(x, 10) else x)
    do.call(paste, c(list(character(nrow(rows))), unname(cells)))
  }
  wanted <- keys(new)
  known <- keys(own)
  if (identical(sort(wanted), sort(known))) return(TRUE)
  identifying <- setdiff(known, known[duplicated(known)])
  all(wanted %in% identifying) && !anyDuplicated(wanted) &&
    (length(wanted) > 1 || names(own)[[1]] %in% shared)
}

predict_at <- function(fit, time, newdata, level, interval) {
  if (is.factor(time)) time <- as.character(time)
  if (anyNA(time)) refuse("time is NA in row ", which.max(is.na(time)), "; drop that row.")
  if (!is.null(newdata)) check_time_length(list(time = time), NROW(newdata))
  new <- if (!is.null(newdata)) new_covariates(fit, newdata, length(time))
  table <- by_time(
    forward(
      "_r.predictions.at_times",
      fit = fit, time = as.list(without_times(time)), X = new$X, .drop = "newdata"
    ),
    fit
  )
  if (!is.null(newdata) || is.null(fit$model$offset)) {
    return(table_with_offset(table, new$offset, fit))
  }
  if (any(table$kind == "forecast")) refuse("newdata must give the offset at each future time.")
  table_with_offset(table, offset_on_grid(fit)[match(table$time, fit$series$time)], fit)
}

as_rows <- function(newdata) {
  plain <- is.list(newdata) && !inherits(newdata, "lw_series")
  if (plain) as.data.frame(newdata, optional = TRUE) else newdata
}

checked_horizon <- function(n.ahead, newdata) {
  if (is.null(n.ahead)) n.ahead <- if (is.null(newdata)) 1 else NROW(newdata)
  if (!is.numeric(n.ahead) || length(n.ahead) != 1 || !isTRUE(n.ahead >= 1 && n.ahead %% 1 == 0)) {
    refuse("n.ahead must be a whole number from 1 up, not ", deparse1(n.ahead), ".")
  }
  if (!is.null(newdata) && NROW(newdata) != n.ahead) {
    refuse("newdata has ", NROW(newdata), " rows; give one for each of ", n.ahead, " future times.")
  }
  n.ahead
}

# The covariates `X`, as Python takes them, and the `offset` for `rows` new rows.
new_covariates <- function(fit, newdata, rows) {
  new <- list(X = without_times(newdata))
  only_past_values_act <- is.null(newdata) && length(fit$covariates) && is.null(fit$model$offset) &&
    !forward("_r.predictions.needs_covariates", count = rows, .drop = c("newdata", "rows"))
  if (only_past_values_act) return(new)
  if (!is.null(fit$model)) {
    table <- if (!is.null(newdata)) as.data.frame(new$X, optional = TRUE)
    new <- future_covariates(fit$model, table, rows)
  } else if (is.null(newdata) && length(fit$covariates)) {
    refuse("The fit has covariates, so newdata must give their values at each future time.")
  } else if (!length(fit$covariates) && !is.null(times_in(newdata, fit))) {
    new$X <- NULL
  }
  if (!is.null(new$X) && is.null(dim(new$X))) new$X <- cbind(unname(new$X))
  new
}

# Times that `newdata` carries, or holds in a column named as in the fit or its results.
times_in <- function(newdata, fit) {
  taken <- c(fit$covariates, fit$model$variables)
  column <- if (is.data.frame(newdata)) {
    intersect(c(fit$time_name, setdiff("time", taken)), names(newdata))
  }
  if (length(column)) newdata[[column[[1]]]] else times_of(newdata)[["time"]]
}

# Whether the rows are the next steps, give or take a label in mid-month for one at its start.
follows_record <- function(newdata, fit) {
  time <- times_in(newdata, fit)
  if (is.null(time)) return(TRUE)
  if (is.character(time) || is.factor(time)) return(FALSE)
  expected <- forward("_r.predictions.next_times", count = length(time), .drop = "newdata")
  # A ts has times whether or not they mean anything, such as 1, 2, 3 beside the record's dates.
  if (is_time(time) != is_time(expected)) return(!is.data.frame(newdata))
  seconds <- function(x) if (is_time(x)) as.vector(times_for_python(x)$seconds) else as.double(x)
  known <- fit$series[["time"]]
  step <- if (is_time(known) || !is_time(expected)) diff(seconds(known[1:2])) else 28 * 86400
  isTRUE(all(abs(seconds(time) - seconds(expected)) < 0.6 * step))
}
