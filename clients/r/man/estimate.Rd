\name{estimate}
\alias{estimate}
\alias{laborlab}
\alias{laborlab-package}
\title{Estimate a Model}
\description{
Runs \command{laborlab estimate}. The command is found on the \env{PATH}, or where the environment variable
\env{LABORLAB_COMMAND} says.
}
\usage{
estimate(spec, data = NULL, ..., force = FALSE)
}
\arguments{
  \item{spec}{The path of a spec, or a named list with the same keys. Paths in a list count from the working directory.
    Where a spec needs a list of one item, write \code{list("age")}.}
  \item{data}{A data frame or a file's path, in place of the spec's survey.}
  \item{\dots}{The command's flags, with underscores, such as \code{bootstrap = 200} or \code{threads = 2}.}
  \item{force}{Whether to return a fit that cannot be trusted, with warnings, in place of an error.}
}
\value{
A \link{laborlab_fit}. It keeps a data frame that was given, for later calls.
}
\section{Conditions}{
Warnings have the class \code{laborlab_warning}. Errors have the class \code{laborlab_error}, and also
\code{laborlab_input_error} for bad input, or \code{laborlab_untrustworthy_fit}. If a model was fitted, the error has it
as \code{$fit}. Notes, such as the count of rows that were left out, are messages.
}
\seealso{\code{\link{simulate.laborlab_fit}}, \code{\link{save_fit}}}
\examples{
if (nzchar(Sys.which("laborlab"))) {
  fit <- estimate(list(model = "tobit", outcome = "max(0, dist - 20)", covariates = list("speed")), data = cars)
  summary(fit)
}
}
