# From the command's JSON to data frames. What does not exist is NA.

numbers_in <- function(rows, key, position = 1) {
  vapply(rows, function(row) as.numeric(c(row[[key]][[position]], NA)[1]), 0, USE.NAMES = FALSE)
}

texts_in <- function(rows, key) vapply(rows, function(row) row[[key]], "", USE.NAMES = FALSE)

# The rows of the frames that `frame` makes of each item.
stack_frames <- function(items, frame, ...) {
  rows <- do.call(rbind, unname(Map(frame, items, ...)))
  row.names(rows) <- NULL
  rows
}

estimates_frame <- function(estimates) {
  data.frame(
    estimate = numbers_in(estimates, "estimate"), std_error = numbers_in(estimates, "std_error"),
    low = numbers_in(estimates, "interval", 1), high = numbers_in(estimates, "interval", 2),
    monte_carlo_error = numbers_in(estimates, "monte_carlo_error")
  )
}

# The numbers and estimates below a node, named by their keys, as in change.hours.wife.
figures_in <- function(node, path = NULL) {
  if (is.null(node) || is.numeric(node)) node <- list(estimate = node, std_error = NULL)
  if (all(c("estimate", "std_error") %in% names(node))) return(stats::setNames(list(node), paste(path, collapse = ".")))
  do.call(c, lapply(names(node), function(key) figures_in(node[[key]], c(path, key))))
}

figures_frame <- function(node, ...) {
  figures <- figures_in(node)
  data.frame(..., figure = names(figures), estimates_frame(figures))
}

# One frame for each group of each grouping. With `whole`, that comes first, as the group "all".
groups_of <- function(groupings, frame, whole = NULL) {
  if (!is.null(whole)) groupings <- c(list(list(by = "all", groups = list(c(whole, label = "all")))), groupings)
  stack_frames(groupings, function(grouping) {
    stack_frames(grouping$groups, function(group) data.frame(by = grouping$by, group = group$label, frame(group)))
  })
}

headline_frame <- function(simulation) {
  stack_frames(simulation$reforms, function(own) figures_frame(own$headline, reform = own[["reform"]]$title))
}

groups_frame <- function(simulation) {
  stack_frames(simulation$reforms, function(own) {
    data.frame(reform = own[["reform"]]$title, groups_of(own$groups, figures_frame))
  })
}

households_frame <- function(simulation) data.frame(simulation$households, check.names = FALSE)

sweep_frame <- function(sweep) {
  stack_frames(sweep$points, function(point) {
    figures_frame(point[setdiff(names(point), c("value", "fault"))], value = point$value)
  })
}

worker_elasticities_frame <- function(own, worker) {
  margins_frame <- function(margins, cause, wage_of = NA_character_, compensated = FALSE) {
    data.frame(worker, cause, wage_of, compensated, margin = names(margins), estimates_frame(margins))
  }
  wage_frame <- function(wage, whose) stack_frames(wage, margins_frame, "wage", whose, names(wage) == "compensated")
  incomes <- own[names(own) != "wage"]
  rbind(stack_frames(own$wage, wage_frame, names(own$wage)), stack_frames(incomes, margins_frame, names(incomes)))
}

elasticities_frame <- function(result) {
  workers_frame <- function(group) stack_frames(group$elasticities, worker_elasticities_frame, names(group$elasticities))
  groups_of(result$groups, workers_frame, whole = result)
}

rates_frame <- function(result) {
  group_frame <- function(group) {
    rates <- group[c("marginal_rate", "participation_rate")]
    statistics <- sapply(c("mean", "p10", "p25", "median", "p75", "p90"), numbers_in, rows = rates)
    data.frame(rate = c("marginal", "participation"), workers = group$workers, statistics)
  }
  systems <- Filter(Negate(is.null), list(baseline = result, reform = result[["reform"]]))
  stack_frames(systems, function(own, system) data.frame(system, groups_of(own$groups, group_frame, own)), names(systems))
}

best_tax_frame <- function(result) {
  stack_frames(result$frontier, function(own) {
    welfare <- own$social_welfare
    welfare$gain_percent <- own$estimates$gain_percent
    figures <- list(best = own$parameters, balanced_at = own$estimates$balanced_at, social_welfare = welfare)
    figures_frame(figures, criterion = paste(names(own$criterion), unlist(own$criterion), collapse = ", "))
  })
}
