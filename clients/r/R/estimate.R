# Making, saving and loading fitted models.

estimate <- function(spec, data = NULL, ..., force = FALSE) {
  options <- list(...)
  answer <- with_folder(function(folder) {
    if (is.null(options[["out"]])) options$out <- file.path(folder, "fit.json")
    inputs <- c(list(document_argument(spec, "spec")), data_arguments(data, folder))
    call_command(c("estimate", inputs, flag_arguments(options), "--json"), folder)
  })
  # The fit knows where a survey file is, but a data frame must be handed over again.
  kept <- if (is.data.frame(data)) data
  if (!answer$status %in% c(2, 3) || !nzchar(answer$output)) return(new_fit(output_of(answer), kept))
  fit <- new_fit(answer$output, kept)
  if (!force) stop(error_for(answer$status, failures_of(fit), fit = fit))
  warn_each(failures_of(fit))
  fit
}

save_fit <- function(fit, file) {
  arguments <- c(list("copy-fit", fit_argument(fit)), flag_arguments(list(out = file)))
  with_folder(function(folder) output_of(call_command(arguments, folder)))
  invisible(file)
}

load_fit <- function(file, data = NULL) {
  check_data(data)
  if (is_path(data)) data <- normalizePath(data, mustWork = FALSE)
  json <- with_folder(function(folder) output_of(call_command(list("copy-fit", fit_argument(file)), folder)))
  fit <- new_fit(json, data)
  warn_each(failures_of(fit))
  fit
}

save_table <- function(fits, file, ...) {
  if (inherits(fits, "laborlab_fit")) fits <- list(fits)
  options <- list(..., out = file)
  if (is.null(options[["labels"]])) options$labels <- names(fits)
  inputs <- unname(Map(fit_argument, fits, sprintf("fit (%d)", seq_along(fits))))
  with_folder(function(folder) output_of(call_command(c("table", inputs, flag_arguments(options)), folder)))
  invisible(file)
}

failures_of <- function(fit) as.character(unlist(fit$details$diagnostics$failures))

# `json` goes back to the command as it came, so no digit is lost.
new_fit <- function(json, data) {
  details <- jsonlite::parse_json(json)
  parameters <- inference_frame(details$parameters)
  parameters$status <- texts_in(details$parameters, "status")
  fit <- list(
    parameters = parameters, derived = inference_frame(details$derived), converged = details$converged,
    details = details, json = json, data = data
  )
  structure(fit, class = "laborlab_fit")
}

inference_frame <- function(rows) {
  data.frame(
    term = texts_in(rows, "name"), estimate = numbers_in(rows, "estimate"), std.error = numbers_in(rows, "std_error"),
    statistic = numbers_in(rows, "t_value"), p.value = numbers_in(rows, "p_value"),
    conf.low = numbers_in(rows, "interval", 1), conf.high = numbers_in(rows, "interval", 2)
  )
}
