\name{save_fit}
\alias{save_fit}
\alias{load_fit}
\alias{save_table}
\title{Save Fits and Tables}
\description{
\code{save_fit} writes the JSON file that the command uses, which holds no microdata. \code{saveRDS} works too, but
writes the fit's data frame with it. \code{save_table} sets fits side by side, as \command{laborlab table} does.
}
\usage{
save_fit(fit, file)
load_fit(file, data = NULL)
save_table(fits, file, ...)
}
\arguments{
  \item{fit}{A fit.}
  \item{file}{A path. For a table, the endings .docx, .xlsx, .tex, .md, .html and .csv set the format.}
  \item{data}{The survey for later calls, as a data frame or a path. A fit that was estimated on a data frame needs it.}
  \item{fits}{A fit, or a list of fits, whose names head the columns.}
  \item{\dots}{The command's flags, with underscores, such as \code{stars = TRUE} or \code{wald = "age == 0"}.}
}
\value{
\code{load_fit} gives a \link{laborlab_fit}. The others give \code{file}, invisibly.
}
