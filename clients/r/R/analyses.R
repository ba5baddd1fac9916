# Simulation, elasticities, incentives and the best tax. Each runs one command, and gives data frames.

simulate.laborlab_fit <- function(object, nsim = NULL, seed = NULL, reform = NULL, data = NULL, ..., what = "headline") {
  # The generic's second argument is nsim, so that is where simulate(fit, "flat.yaml") puts the reform.
  if (is.numeric(nsim)) refuse("simulate() compares tax systems. Give a reform in place of `nsim`.")
  if (is.null(reform)) reform <- nsim
  options <- list(..., seed = seed)
  frames <- list(headline = headline_frame, groups = groups_frame, households = households_frame)
  if (!is.null(options[["sweep"]])) frames <- list(headline = sweep_frame)
  analyze("simulate", fit_argument(object), reform, survey_for(object, data), options, frames, what)
}

elasticities <- function(fit, data = NULL, ..., what = "elasticities") {
  frames <- list(elasticities = elasticities_frame)
  analyze("elasticities", fit_argument(fit), NULL, survey_for(fit, data), list(...), frames, what)
}

incentives <- function(spec, data = NULL, reform = NULL, ..., what = "rates") {
  analyze("incentives", document_argument(spec, "spec"), reform, data, list(...), list(rates = rates_frame), what)
}

optimize_tax <- function(fit, reform = NULL, vary, data = NULL, ..., what = "best") {
  is_range <- function(bounds) is.numeric(bounds) && length(bounds) == 2
  if (missing(vary) || !is.list(vary) || is.null(names(vary)) || !all(vapply(vary, is_range, TRUE))) {
    refuse("Give `vary` as a list of bounds, as in list(top_rate = c(0, 0.9)).")
  }
  ranges <- vapply(vary, function(bounds) paste(number_text(bounds), collapse = ":"), "")
  frames <- list(
    best = best_tax_frame,
    headline = function(result) headline_frame(result$simulation),
    groups = function(result) groups_frame(result$simulation)
  )
  options <- list(..., vary = paste0(names(vary), "=", ranges))
  analyze("optimize", fit_argument(fit), reform, survey_for(fit, data), options, frames, what)
}

survey_for <- function(fit, data) if (is.null(data) && inherits(fit, "laborlab_fit")) fit[["data"]] else data

# `frames` has a function of the command's JSON for each name that `what` may hold.
analyze <- function(command, input, reform, data, options, frames, what) {
  frames$details <- identity
  if (length(what) == 0 || !all(what %in% names(frames))) refuse("Choose `what` from: ", toString(names(frames)), ".")
  endings <- if (command == "optimize") c("docx", "xlsx", "yaml") else c("docx", "xlsx")
  if (!all(tolower(sub(".*[.]", "", options[["out"]])) %in% endings)) {
    refuse("End the name in `out` in one of: ", toString(paste0(".", endings)), ".")
  }
  result <- with_folder(function(folder) {
    households <- if ("households" %in% what) file.path(folder, "households.json")
    if (!is.null(households) && !is.null(options[["per_household"]])) refuse("Ask for households or for `per_household`, not both.")
    flags <- flag_arguments(c(options, list(per_household = households)))
    arguments <- c(list(command, input), reform_arguments(reform), data_arguments(data, folder), flags, "--json")
    result <- jsonlite::parse_json(output_of(call_command(arguments, folder)))
    if (!is.null(households)) result$households <- jsonlite::read_json(households, simplifyVector = TRUE)
    result
  })
  chosen <- lapply(frames[what], function(frame) frame(result))
  if (length(what) == 1) chosen[[1]] else chosen
}
