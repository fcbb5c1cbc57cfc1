# A covariate x is x among the coefficients, as in lm(), and beta[x] among the draws, as in Python.
# Either name picks it from both.

# It keeps the longer name where the shorter is taken, as d is.
coefficient_names <- function(fit) {
  names <- rownames(fit$parameters)
  free <- setdiff(fit$covariates, names)
  replace(names, match(sprintf("beta[%s]", free), names), free)
}

# `asked`, with each covariate spelled as it is in `names`.
spelled_as_in <- function(asked, names, covariates) {
  if (!is.character(asked)) return(asked)
  long <- sprintf("beta[%s]", covariates)
  other <- c(long, covariates)[match(asked, c(covariates, long))]
  swapped <- !asked %in% names & other %in% names
  replace(asked, swapped, other[swapped])
}

by_either_name <- function(x, fit) {
  if (!length(fit$covariates)) return(x)
  structure(x, covariates = fit$covariates, class = c("lw_parameters", class(x)))
}

plain_numbers <- function(x) `attr<-`(unclass(x), "covariates", NULL)

`[.lw_parameters` <- function(x, ...) picked(`[`, x, ...)

`[[.lw_parameters` <- function(x, ...) picked(`[[`, x, ...)

picked <- function(.operator, .x, ...) {
  names <- c(names(.x), unlist(dimnames(.x)))
  indices <- as.list(substitute(list(...)))[-1]
  for (k in seq_along(indices)) {
    if (eval(call("missing", as.name(paste0("..", k))))) {
      indices[k] <- alist(empty = )
    } else {
      indices[k] <- list(spelled_as_in(...elt(k), names, attr(.x, "covariates")))
    }
  }
  do.call(.operator, c(list(plain_numbers(.x)), indices))
}

print.lw_parameters <- function(x, ...) {
  print(plain_numbers(x), ...)
  invisible(x)
}

# In tables and comparisons they are plain numbers.
as.data.frame.lw_parameters <- function(x, ...) as.data.frame(plain_numbers(x), ...)

all.equal.lw_parameters <- function(target, current, ...) {
  if (inherits(current, "lw_parameters")) current <- plain_numbers(current)
  all.equal(plain_numbers(target), current, ...)
}

compare_proxy.lw_parameters <- function(x, path = "x") list(object = plain_numbers(x), path = path)
