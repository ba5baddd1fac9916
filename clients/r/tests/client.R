# The package against the real command. The households are synthetic.
library(laborlab)

expect_equal <- function(a, b, tolerance = 1e-6) stopifnot(isTRUE(all.equal(a, b, tolerance, check.attributes = FALSE)))
expect_error <- function(code, words, class = "laborlab_input_error") {
  error <- tryCatch(code, error = identity)
  if (!inherits(error, class) || !grepl(words, conditionMessage(error), fixed = TRUE)) {
    stop("Expected an error with: ", words, "\nGot: ", toString(error))
  }
  invisible(error)
}

set.seed(1)
n <- 120
survey <- data.frame(
  hhid = sprintf("%03d", n:1), wage = exp(rnorm(n, 2, 0.5)), other = runif(n, 1e3, 9e3) / 3,
  region = factor(sample(c("NA", "Ume\u00e5", "a \"b\", $(c)"), n, TRUE)), retired = seq_len(n) > 110
)
gain <- function(data, rate) log(data$other + (1 - rate) * 2000 * data$wage) - log(data$other)
survey$hours <- 2000 * (runif(n) < plogis(1.5 * gain(survey, 0.3) - 2))
survey$other[5] <- NA
known <- survey[-5, ]
active <- known[!known$retired, ]

dir.create(folder <- file.path(tempdir(), "a b & 'c'"))
setwd(folder)
writeLines("rules: { tax: 0.3 * earnings }", "law.yaml")
worker <- list(hours = "hours", wage = "wage")
spec <- list(
  model = "job-choice", data = list(id = "hhid", where = "not missing(other)"),
  nonlabor_income = "other", tax_system = "law.yaml",
  segments = list(
    active = list(
      where = "not retired", workers = list(ann = c(worker, list(offers = list(points = c(0, 2000))))),
      utility = "income * log(consumption) + (work + north * (region == 'Ume\u00e5') + held) * (ann.hours > 0)",
      parameters = list(income = 1, work = 0, north = 0, held = list(fixed = 0.1 + 0.2))
    ),
    retired = list(workers = list(ann = c(worker, fixed = TRUE)))
  )
)

# With two jobs, the model is a binary logit.
fit <- laborlab::estimate(spec, data = survey)
logit <- glm(
  hours > 0 ~ gain(active, 0.3) + I(region == "Ume\u00e5"), binomial, active,
  offset = rep(0.3, nrow(active)), epsilon = 1e-14
)
free <- c(2, 1, 3)
stopifnot(
  identical(names(coef(fit)), paste0("active.", c("income", "work", "north", "held"))),
  identical(coef(fit)[["active.held"]], 0.1 + 0.2), all(is.na(vcov(fit)[4, ])), nobs(fit) == n - 1
)
expect_equal(coef(fit)[1:3], coef(logit)[free], 1e-5)
expect_equal(vcov(fit, complete = FALSE), vcov(logit)[free, free], 1e-4)
expect_equal(c(logLik(fit), AIC(fit)), c(logLik(logit), AIC(logit)))
expect_equal(confint(fit, 1:3), confint.default(logit)[free, ], 1e-4)
expect_equal(confint(fit, 1:3, level = 0.8), confint.default(logit, level = 0.8)[free, ], 1e-4)
expect_equal(coef(summary(fit))[1:3, ], coef(summary(logit))[free, ], 1e-4)
stopifnot(identical(colnames(confint(fit)), c("2.5 %", "97.5 %")))
stopifnot(any(capture.output(summary(fit)) == "Parameters fixed: active.held"))
if (requireNamespace("generics", quietly = TRUE)) {
  expect_equal(as.matrix(generics::tidy(fit, conf.int = TRUE)[-1]), cbind(coef(summary(fit)), confint(fit)))
  expect_equal(generics::glance(fit)$AIC, AIC(logit))
}
percentiles <- fit
percentiles$parameters$conf.high <- percentiles$parameters$conf.high + 0.1
expect_error(confint(percentiles, level = 0.9), "only at the level 0.95")

# A saved fit holds neither the survey nor the path of its temporary copy.
save_fit(fit, "fit.json")
stopifnot(is.null(jsonlite::read_json("fit.json")$data$file))
loaded <- load_fit("fit.json", data = survey)
stopifnot(identical(coef(loaded), coef(fit)), identical(vcov(loaded), vcov(fit)))

# The fit hands its data over again. Ids, every digit, and the missing value come through.
cut <- list(title = "Cut", rules = list(tax = "0.1 * earnings"))
result <- simulate(loaded, list(cut, "law.yaml"), draws = 2, what = c("headline", "groups", "households"))
households <- result$households
stopifnot(identical(households$id, known$hhid), nrow(merge(survey, households, by.x = "hhid", by.y = "id")) == n - 1)
idle <- known$retired & known$hours == 0
stopifnot(any(idle), identical(households$baseline_consumption[idle], known$other[idle]))
beta <- unname(coef(fit))
works <- function(rate, data = active) {
  plogis(beta[1] * gain(data, rate) + beta[2] + beta[3] * (data$region == "Ume\u00e5") + beta[4])
}
expect_equal(households$reform_participation_ann[!known$retired], works(0.1))
change <- subset(result$headline, figure == "change.hours.ann")
stopifnot(identical(change$reform, c("Cut", "law.yaml")), change$low[1] < change$estimate[1])
expect_equal(change$estimate, c(2000 * sum(works(0.1) - works(0.3)) / (n - 1), 0))
own <- subset(result$groups, reform == "Cut" & group == "active" & figure == "reform.participation.ann")
expect_equal(own$estimate, mean(works(0.1)))

rows <- elasticities(fit, data = active, step = 0.05)
own <- subset(rows, by == "all" & cause == "wage" & !compensated & margin == "total")
expect_equal(own$estimate, log(mean(works(0.3, transform(active, wage = 1.05 * wage))) / mean(works(0.3))) / log(1.05))

rates <- subset(incentives(spec, survey, reform = cut), by == "all")
stopifnot(identical(rates$system, rep(c("baseline", "reform"), each = 2)))
expect_equal(rates$mean, c(0.3, 0.3, 0.1, 0.1))

# Without aversion to inequality, the best tax is the one that distorts nothing.
linear <- list(parameters = list(rate = 0.2, head = 0), rules = list(tax = "rate * earnings + head"), balance = "head")
best <- optimize_tax(fit, linear, list(rate = c(0.3, 0.6)), aversion = 0, starts = 1, intervals = FALSE)
stopifnot(best$criterion[1] == "aversion 0")
expect_equal(best$estimate[match(c("best.rate", "social_welfare.gain_percent"), best$figure)], c(0.3, 0), 1e-4)

# Refusals are errors and warnings are warnings, in the command's words.
tobit <- list(model = "tobit", outcome = "wage^2 * hours", covariates = list("wag"))
expect_error(estimate(tobit, survey), 'spec.covariates.0, character 1  No column or variable "wag". Did you mean "wage"?')
tobit$covariates <- c("wage", "2 * wage")
error <- expect_error(estimate(tobit, survey), "wage", "laborlab_untrustworthy_fit")
stopifnot(!error$fit$converged, all(is.na(vcov(error$fit))))
warned <- character()
withCallingHandlers(save_table(list(Bad = error$fit, Good = fit), "table.md"), laborlab_warning = function(condition) {
  warned <<- c(warned, conditionMessage(condition))
  invokeRestart("muffleWarning")
})
stopifnot(paste("fit (1):", conditionMessage(error)) %in% warned, any(grepl("Bad NOT TRUSTWORTHY", readLines("table.md"))))

expect_error(estimate(list(seed = NA)), "holds NA")
expect_error(estimate(list(outcome = ~hours)), "Write formulas as text")
expect_error(simulate(fit, cut, what = "all"), "Choose `what` from")
Sys.setenv(LABORLAB_COMMAND = "no-such-laborlab")
expect_error(estimate(tobit), "npm install", "laborlab_error")
stopifnot(length(list.files(tempdir(), "^laborlab-")) == 0, setequal(list.files(), c("law.yaml", "fit.json", "table.md")))
