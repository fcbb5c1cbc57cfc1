predict.longwave <- function(object, newdata = NULL, n.ahead = NULL, level = 0.95, ...,
                             time = NULL) {
  refuse_extras(..., .known = names(formals()))
  if (!is.null(time) && !is.null(n.ahead)) refuse("Give time or n.ahead, not both.")
  newdata <- as_rows(newdata)
  if (is.null(time)) {
    n.ahead <- checked_horizon(n.ahead, newdata)
    time <- times_in(newdata, object)
    if (follows_record(newdata, object)) {
      future <- new_covariates(object, newdata, n.ahead)
      table <- forward(
        "Fit.forecast",
        self = object, horizon = n.ahead, X = future$X,
        .drop = c("object", "newdata", "n.ahead", "time")
      )
      return(with_offset(by_time(table, object), future$offset))
    }
  }
  predict_at(object, time, newdata, level)
}

predict_at <- function(fit, time, newdata, level) {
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
  if (!is.null(newdata) || is.null(fit$model$offset)) return(with_offset(table, new$offset))
  if (any(table$kind == "forecast")) refuse("newdata must give the offset at each future time.")
  with_offset(table, offset_on_grid(fit)[match(table$time, fit$series$time)])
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

with_offset <- function(table, offset) {
  values <- !names(table) %in% c("time", "kind")
  if (!is.null(offset)) table[values] <- table[values] + offset
  table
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
