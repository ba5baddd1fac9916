# Writes survey-design.json with R's survey package (4.1). Run it from the project's root.
suppressMessages({ library(survey); library(jsonlite) })
d <- transform(read.csv("data/psid-1975.csv"), oi = (fincome - hours * wage) / 1000, w = 1 + meducation, row = 1:753)
d <- transform(d, psu = ifelse(experience >= 25, 0, hage), stratum = ifelse(experience >= 25, 2, city == "yes" | city == 1))

# The Tobit's estimates and their influence functions. Weights may be negative, which survreg refuses.
X <- function(d) cbind(1, d$oi, d$education, d$youngkids)
scores <- function(theta, d) {
  z <- drop(d$hours - X(d) %*% theta[1:4]) / theta[5]
  r <- ifelse(d$hours > 0, z, -dnorm(z) / pnorm(z))
  cbind(X(d) * r, r * z - (d$hours > 0)) / theta[5]
}
hessian <- function(theta, d, w) sapply(1:5, function(k) {
  h <- replace(numeric(5), k, 1e-3)
  colSums(w * (scores(theta + h, d) - scores(theta - h, d))) / 2e-3
})
formula <- Surv(hours, hours > 0, type = "left") ~ oi + education + youngkids
tobit <- function(w, d) {
  m <- survreg(formula, data = d, dist = "gaussian")
  theta <- unname(c(coef(m), m$scale))
  for (i in 1:20) theta <- theta - solve(hessian(theta, d, w), colSums(w * scores(theta, d)))
  theta
}
linearized <- function(design) {
  m <- svysurvreg(formula, design = design, dist = "gaussian")
  unname(sqrt(diag(m$var)) * c(1, 1, 1, 1, m$scale))
}
design <- function(ids, strata = NULL) svydesign(ids, strata = strata, weights = ~w, data = d, nest = TRUE)
lonely <- function(rule) { options(survey.lonely.psu = rule); linearized(design(~psu, ~stratum)) }

# The same factors as in replicate-weights.test.ts. The first set gives some negative weights.
wave <- outer(d$row, 1:16, function(i, r) (i * i * r + 7 * i * r * r + 3 * i) %% 101)
factors <- list(wide = 1 + (wave - 50) / 40, half = 2 * (wave > 50), deleted = outer(d$row %% 16 + 1, 1:16, "!=") * 16 / 15)
replicated <- function(set, keep = TRUE, statistic = tobit, ...) {
  whole <- suppressWarnings(svrepdesign(data = d, weights = ~w, repweights = factors[[set]] * d$w, mse = TRUE, ...))
  unname(SE(withReplicates(whole[keep, ], statistic)))
}
wages <- function(w, d) {
  x <- cbind(1, d$education, d$experience)[d$hours > 0, ]
  drop(solve(crossprod(x, w[d$hours > 0] * x), crossprod(x, w[d$hours > 0] * log(d$wage[d$hours > 0]))))
}
# The survey package has no frequencies, so the rows are repeated.
copies <- d[rep(d$row, d$youngkids + 1), ]
repeated <- function(ids) svydesign(ids, strata = ~unemp, weights = ~w, data = copies, nest = TRUE)
all <- rep(TRUE, 753)
write_json(digits = 8, pretty = TRUE, path = "test/estimation/survey-design.json", list(
  subpopulation = linearized(subset(design(~hage, ~unemp), hage >= 45)),
  unclustered = linearized(subset(design(~1, ~I(hours > 0)), age < 36)),
  frequency = linearized(repeated(~1)),
  frequency_subpopulation = linearized(subset(repeated(~1), age < 45)),
  frequency_clustered = linearized(repeated(~hage)),
  center = lonely("adjust"),
  certainty = lonely("certainty"),
  average = lonely("average"),
  successive = replicated("wide", all, type = "successive-difference"),
  successive_subpopulation = replicated("wide", d$age < 45, type = "successive-difference"),
  wage_equation = replicated("wide", all, wages, type = "successive-difference"),
  brr = replicated("half", all, type = "BRR"),
  fay = replicated("wide", all, type = "Fay", rho = 0.3),
  jackknife = replicated("deleted", all, type = "JK1", scale = 15 / 16),
  stratified_jackknife = replicated("deleted", all, type = "JKn", scale = 1, rscales = rep(c(0.5, 0.75), 8)),
  bootstrap = replicated("half", all, type = "bootstrap")
))
