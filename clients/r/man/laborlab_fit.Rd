\name{laborlab_fit}
\alias{laborlab_fit}
\alias{vcov.laborlab_fit}
\alias{confint.laborlab_fit}
\alias{tidy.laborlab_fit}
\title{Fitted Models}
\description{
A fit answers \code{coef}, \code{vcov}, \code{logLik}, \code{AIC}, \code{BIC}, \code{nobs}, \code{confint} and
\code{summary}, and broom's \code{tidy} and \code{glance}. With segments, the parameters are named \code{SEGMENT.NAME}.
}
\usage{
\method{vcov}{laborlab_fit}(object, complete = TRUE, ...)
\method{confint}{laborlab_fit}(object, parm, level = 0.95, ...)
\method{tidy}{laborlab_fit}(x, conf.int = FALSE, conf.level = 0.95, derived = FALSE, ...)
}
\arguments{
  \item{object, x}{A fit.}
  \item{complete}{Whether to keep the parameters that are fixed or on a bound, whose rows and columns are \code{NA}.}
  \item{parm}{Names or positions of parameters. The default is all.}
  \item{level, conf.level}{The confidence level. A bootstrap's percentile intervals exist only at 0.95.}
  \item{conf.int}{Whether to add intervals.}
  \item{derived}{Whether to add the derived quantities.}
  \item{\dots}{Not used.}
}
\section{Components}{
\describe{
  \item{\code{parameters}, \code{derived}}{Data frames of estimates. Each parameter has a \code{status}.}
  \item{\code{converged}}{Whether the estimate can be trusted.}
  \item{\code{details}}{The whole fitted model, as nested lists with the keys of its file.}
  \item{\code{data}}{The survey, if it was given as a data frame.}
}
}
