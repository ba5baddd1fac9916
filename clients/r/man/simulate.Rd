\name{simulate.laborlab_fit}
\alias{simulate}
\alias{simulate.laborlab_fit}
\alias{elasticities}
\alias{incentives}
\alias{optimize_tax}
\title{Reforms, Elasticities, Incentives and the Best Tax}
\description{
These run \command{laborlab simulate}, \command{elasticities}, \command{incentives} and \command{optimize}.
}
\usage{
\method{simulate}{laborlab_fit}(object, nsim = NULL, seed = NULL, reform = NULL, data = NULL, ...,
  what = "headline")
elasticities(fit, data = NULL, ..., what = "elasticities")
incentives(spec, data = NULL, reform = NULL, ..., what = "rates")
optimize_tax(fit, reform = NULL, vary, data = NULL, ..., what = "best")
}
\arguments{
  \item{object, fit}{A fit, from \code{\link{estimate}} or \code{\link{load_fit}}.}
  \item{nsim}{The generic's second argument. Here it stands for \code{reform}, so that \code{simulate(fit, reform)} works.}
  \item{seed}{Keys all draws. The default is the fit's.}
  \item{spec}{The path of a spec, or a named list.}
  \item{reform}{The path of a tax file, or a named list. \code{simulate} also takes several, in an unnamed list.}
  \item{data}{A data frame or a file's path. The default is the survey of the fit or the spec.}
  \item{vary}{The parameters to search with their bounds, as in \code{list(top_rate = c(0, 0.9))}.}
  \item{\dots}{The command's flags, with underscores, such as \code{by = "decile"}, \code{intervals = FALSE} or
    \code{out = "reform.xlsx"}.}
  \item{what}{One or more of the names below.}
}
\value{
A data frame; or a named list, if \code{what} has several names. Estimates have the columns \code{estimate},
\code{std_error}, \code{low} and \code{high} (the 95\% interval), and \code{monte_carlo_error}.
\describe{
  \item{\code{"headline"}}{A row for each \code{reform} and \code{figure}, such as \code{change.hours.wife}. With
    \code{sweep}, for each \code{value} and \code{figure}.}
  \item{\code{"groups"}}{A row for each \code{reform}, grouping (\code{by}), \code{group} and \code{figure}.}
  \item{\code{"households"}}{From \code{simulate}: a row for each household, with its \code{id} or \code{row}.}
  \item{\code{"elasticities"}}{A row for each group, \code{worker}, \code{cause} and \code{margin}.}
  \item{\code{"rates"}}{Means and percentiles of the marginal and participation tax rates, by system and group.}
  \item{\code{"best"}}{A row for each \code{criterion} and \code{figure}, such as \code{best.top_rate}.}
  \item{\code{"details"}}{The command's whole JSON, as nested lists.}
}
}
