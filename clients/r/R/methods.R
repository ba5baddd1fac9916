# What R asks of any fitted model.

coef.laborlab_fit <- function(object, ...) stats::setNames(object$parameters$estimate, object$parameters$term)

# As for lm's aliased terms, a parameter without a standard error has NA, so that no test takes it to be exact.
vcov.laborlab_fit <- function(object, complete = TRUE, ...) {
  terms <- object$parameters$term
  known <- !is.na(object$parameters$std.error)
  values <- if (any(known)) as.numeric(unlist(object$details$covariance)) else rep(NA_real_, length(terms)^2)
  covariance <- matrix(values, length(terms), length(terms), byrow = TRUE, dimnames = list(terms, terms))
  covariance[!known, ] <- NA
  covariance[, !known] <- NA
  if (complete) covariance else covariance[known, known, drop = FALSE]
}

nobs.laborlab_fit <- function(object, ...) object$details$observations

logLik.laborlab_fit <- function(object, ...) {
  estimated <- sum(object$parameters$status != "fixed")
  structure(as.numeric(object$details$log_likelihood), df = estimated, nobs = nobs(object), class = "logLik")
}

# The fit's own intervals are at 95%. If they are normal ones, any other level follows from the standard errors.
with_level <- function(rows, level) {
  if (!is.numeric(level) || length(level) != 1 || !isTRUE(level > 0 && level < 1)) refuse("Give a level between 0 and 1.")
  if (abs(level - 0.95) < 1e-12) return(rows)
  ends <- cbind(rows$estimate - rows$conf.low, rows$conf.high - rows$estimate) / rows$std.error
  if (any(abs(ends - stats::qnorm(0.975)) > 1e-4, na.rm = TRUE)) {
    refuse("This fit's intervals are not normal ones, as after a bootstrap, and it has them only at the level 0.95.")
  }
  margin <- stats::qnorm((1 + level) / 2) * rows$std.error
  rows$conf.low <- rows$estimate - margin
  rows$conf.high <- rows$estimate + margin
  rows
}

confint.laborlab_fit <- function(object, parm, level = 0.95, ...) {
  rows <- with_level(object$parameters, level)
  ends <- paste(format(50 + c(-50, 50) * level, trim = TRUE, digits = 3), "%")
  intervals <- matrix(c(rows$conf.low, rows$conf.high), ncol = 2, dimnames = list(rows$term, ends))
  if (missing(parm)) intervals else intervals[parm, , drop = FALSE]
}

tidy.laborlab_fit <- function(x, conf.int = FALSE, conf.level = 0.95, derived = FALSE, ...) {
  rows <- rbind(x$parameters[names(x$derived)], if (derived) x$derived)
  if (conf.int) with_level(rows, conf.level) else rows[setdiff(names(rows), c("conf.low", "conf.high"))]
}

glance.laborlab_fit <- function(x, ...) {
  data.frame(
    logLik = as.numeric(logLik(x)), AIC = x$details$aic, BIC = x$details$bic, nobs = nobs(x), converged = x$converged
  )
}

summary.laborlab_fit <- function(object, ...) {
  as_matrix <- function(rows) {
    values <- unlist(rows[c("estimate", "std.error", "statistic", "p.value")], use.names = FALSE)
    matrix(values, ncol = 4, dimnames = list(rows$term, c("Estimate", "Std. Error", "z value", "Pr(>|z|)")))
  }
  parts <- list(coefficients = as_matrix(object$parameters), derived = as_matrix(object$derived), fit = object)
  structure(parts, class = "summary.laborlab_fit")
}

print_heading <- function(fit) {
  details <- fit$details
  verdict <- if (!fit$converged) c("THIS FIT CANNOT BE TRUSTED.", failures_of(fit))
  writeLines(c(details$title, sprintf("Model: %s, %d observations", details$model, nobs(fit)), verdict, ""))
}

print.laborlab_fit <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  print_heading(x)
  if (nrow(x$parameters) > 0) print(coef(x), digits = digits)
  invisible(x)
}

print.summary.laborlab_fit <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  details <- x$fit$details
  print_heading(x$fit)
  # Stars would vouch for the t-values of parameters on a ridge.
  show <- function(rows) stats::printCoefmat(rows, digits = digits, signif.stars = FALSE, na.print = "", ...)
  if (nrow(x$coefficients) > 0) show(x$coefficients)
  if (nrow(x$derived) > 0) {
    writeLines(c("", "Derived:"))
    show(x$derived)
  }
  marked <- x$fit$parameters[x$fit$parameters$status != "free", ]
  by_status <- vapply(split(marked$term, marked$status), toString, "")
  writeLines(c("", strwrap(exdent = 2, c(
    sprintf("Log-likelihood: %.3f, AIC: %.1f, BIC: %.1f", details$log_likelihood, details$aic, details$bic),
    sprintf("Standard errors: %s", details$standard_errors),
    sprintf("Parameters %s: %s", chartr("_", " ", names(by_status)), by_status),
    sprintf("Rows: %d read, %d used", details$sample$read, details$sample$used),
    unlist(details$diagnostics$notes),
    sprintf("Warning: %s", unlist(details$diagnostics$warnings))
  ))))
  invisible(x)
}
