# Runs the laborlab command. Its arguments go through stdin, so that no shell sees anything of the user's.

laborlab_error <- function(message, class = NULL, ...) {
  errorCondition(paste(message, collapse = "\n"), ..., class = c(class, "laborlab_error"))
}

refuse <- function(...) stop(laborlab_error(paste0(...), "laborlab_input_error"))

warn_each <- function(messages) {
  for (text in messages) warning(warningCondition(text, class = "laborlab_warning"))
}

find_command <- function() {
  name <- Sys.getenv("LABORLAB_COMMAND")
  if (!nzchar(name)) name <- "laborlab"
  found <- unname(Sys.which(path.expand(name)))
  if (nzchar(found)) return(found)
  stop(laborlab_error(c(
    sprintf('The command "%s" was not found.', name),
    'Install it with "npm install -g laborlab-VERSION.tgz", or unpack the archive that has Node inside.',
    'Then put it on the PATH, or name it: Sys.setenv(LABORLAB_COMMAND = "path/to/laborlab").'
  )))
}

# Calls `use` with a new folder, and removes that whatever happens.
with_folder <- function(use) {
  folder <- tempfile("laborlab-", tempdir(check = TRUE))
  dir.create(folder, mode = "0700")
  on.exit(unlink(folder, recursive = TRUE))
  use(folder)
}

read_lines <- function(path) readLines(path, encoding = "UTF-8", warn = FALSE)

# Raises the command's warnings, and gives its exit status, its output, and its other messages.
call_command <- function(arguments, folder) {
  command <- find_command()
  streams <- file.path(folder, c("stdin", "stdout", "stderr"))
  writeBin(charToRaw(enc2utf8(as_json(arguments))), streams[1])
  status <- system2(command, "--arguments-from-stdin", stdin = streams[1], stdout = streams[2], stderr = streams[3])
  lines <- read_lines(streams[3])
  is_warning <- startsWith(lines, "Warning: ")
  warn_each(sub("^Warning: ", "", lines[is_warning]))
  is_temporary <- grepl("^(Wrote|Keeping) ", lines) & grepl(basename(folder), lines, fixed = TRUE)
  list(
    status = status,
    output = paste(read_lines(streams[2]), collapse = "\n"),
    messages = lines[!is_warning & !is_temporary]
  )
}

error_for <- function(status, messages, ...) {
  class <- switch(as.character(status), "2" = "laborlab_input_error", "3" = "laborlab_untrustworthy_fit")
  if (length(messages) == 0) messages <- sprintf("laborlab ended with the status %d.", status)
  if (any(grepl("must be a list", messages, fixed = TRUE))) messages <- c(messages, 'In R, a list of one is list("a").')
  laborlab_error(messages, class, ...)
}

# The output of a command that must succeed.
output_of <- function(answer) {
  if (answer$status != 0) stop(error_for(answer$status, answer$messages))
  for (line in answer$messages) message(line)
  answer$output
}
