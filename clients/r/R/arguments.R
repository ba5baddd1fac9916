# From R's values to the command's arguments.

# jsonlite would round to 15 digits.
number_text <- function(x) sprintf("%.17g", as.numeric(x))

# In the C locale, enc2utf8 alone would spell out the bytes of text that is UTF-8 already.
as_utf8 <- function(text) {
  if (length(text) > 0) Encoding(text)[Encoding(text) == "unknown" & validUTF8(text)] <- "UTF-8"
  enc2utf8(text)
}

json_string <- function(text) as.character(jsonlite::toJSON(as_utf8(text), auto_unbox = TRUE))

# A named list or vector is an object. A vector of length 1 is a single value, unless it is in I().
as_json <- function(x) {
  if (is.null(x)) return("null")
  if (is.factor(x)) x <- as.character(x)
  if (is.data.frame(x) || !(is.list(x) || is.character(x) || is.numeric(x) || is.logical(x))) {
    refuse("A spec or tax system cannot hold a ", class(x)[1], ". Write formulas as text, and give a survey as `data`.")
  }
  keys <- names(x)
  if (is.list(x) || length(x) != 1 || !is.null(keys) || inherits(x, "AsIs")) {
    items <- vapply(unclass(x), as_json, "", USE.NAMES = FALSE)
    if (is.null(keys)) return(paste0("[", paste(items, collapse = ", "), "]"))
    if (!all(nzchar(keys))) refuse("A list names only some of its items: ", toString(keys[nzchar(keys)]), ". Name all or none.")
    pairs <- sprintf("%s: %s", vapply(keys, json_string, ""), items)
    return(paste0("{", paste(pairs, collapse = ", "), "}"))
  }
  if (is.na(x)) refuse("A spec, tax system or option holds NA. Give a value, or leave it out.")
  if (is.character(x)) return(json_string(x))
  if (is.logical(x)) return(tolower(x))
  sub("Inf", "1e999", number_text(x), fixed = TRUE)
}

is_path <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

# A spec or tax system, given as a path or as a list. Messages call a list by `name`.
document_argument <- function(x, name) {
  if (is_path(x)) return(unname(path.expand(x)))
  if (!is.list(x) || is.null(names(x))) refuse("Give the ", name, " as a file's path or as a named list.")
  list(name = name, text = as_json(x))
}

fit_argument <- function(fit, name = "the fit") {
  if (is_path(fit)) return(unname(path.expand(fit)))
  if (!inherits(fit, "laborlab_fit")) refuse("Give a fit from estimate() or load_fit(), or the path of one.")
  list(name = name, text = fit$json)
}

reform_arguments <- function(reform) {
  if (is.null(reform)) return(list())
  reforms <- if (is.list(reform) && !is.null(names(reform))) list(reform) else as.list(reform)
  labels <- if (length(reforms) == 1) "reform" else paste("reform", seq_along(reforms))
  c(list("--reform"), unname(Map(document_argument, reforms, labels)))
}

check_data <- function(data) {
  if (!is.null(data) && !is.data.frame(data) && !is_path(data)) refuse("Give `data` as a data frame or a file's path.")
}

# laborlab reads R's own format, which keeps every digit, missing value, factor and label.
data_arguments <- function(data, folder) {
  check_data(data)
  if (is.null(data)) return(list())
  if (is_path(data)) return(list("--data", unname(path.expand(data))))
  columns <- lapply(data, function(column) {
    if (inherits(column, "POSIXlt")) return(as.POSIXct(column))
    if (is.factor(column)) attr(column, "levels") <- as_utf8(levels(column))
    if (is.character(column)) as_utf8(column) else column
  })
  names(columns) <- as_utf8(names(data))
  file <- file.path(folder, "data.rds")
  frame <- structure(columns, class = "data.frame", row.names = c(NA, -nrow(data)))
  # Version 2 writes out columns that a package such as readr has not yet read.
  saveRDS(frame, file, compress = FALSE, version = 2)
  list("--data", list(name = "the data frame", file = file))
}

# `poverty_line = 9000` becomes --poverty-line=9000, and `calibrate = TRUE` becomes --calibrate.
flag_arguments <- function(options) {
  keys <- names(options)
  if (length(options) > 0 && (is.null(keys) || !all(nzchar(keys)))) refuse("Name each option, as in by = \"decile\".")
  flags <- Map(function(key, value) {
    flag <- paste0("--", chartr("_", "-", key))
    if (key == "intervals" && is.logical(value)) return(if (isFALSE(value)) list("--no-intervals"))
    if (length(value) == 0 || isFALSE(value)) return(list())
    if (isTRUE(value)) return(list(flag))
    if (key == "baseline") return(list(flag, document_argument(value, "baseline")))
    if (!is.atomic(value) || anyNA(value)) refuse("Give the option `", key, "` as text or numbers, without NA.")
    words <- if (is.numeric(value)) number_text(value) else as.character(value)
    if (key %in% c("out", "charts", "checkpoint", "per_household")) words <- path.expand(words)
    if (key == "bands") words <- paste(words, collapse = ",")
    as.list(if (length(words) == 1 || key == "wald") paste0(flag, "=", words) else c(flag, words))
  }, keys, options)
  do.call(c, unname(flags))
}
