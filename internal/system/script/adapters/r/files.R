# Notes the files that a script opens, and has it read R code from copies, which an edit cannot reach.

state <- new.env()
state$copies <- character() # by the path of the original
state$read <- character()
state$written <- character()
state$modeless <- numeric() # the times of the files that were opened for either purpose

open_file <- file

full_path <- function(path) {
  folder <- normalizePath(dirname(path), winslash = "/", mustWork = FALSE)
  if (!grepl("^(/|[A-Za-z]:)", folder)) folder <- file.path(getwd(), folder)
  file.path(folder, basename(path))
}

is_code <- function(path) grepl("\\.[Rr]$", path)

adopt_copies <- function(copies) {
  for (path in names(copies)) state$copies[[full_path(path)]] <- copies[[path]]
}

# Notes that a file is read, and returns the file to read in its place.
reading <- function(path) {
  full <- full_path(path)
  copy <- unname(state$copies[full])
  if (is.na(copy) && (!file.exists(full) || dir.exists(full))) {
    return(path)
  }
  if (is.na(copy) && is_code(full)) {
    copy <- tempfile("code", fileext = ".R")
    file.copy(full, copy)
    state$copies[[full]] <- copy
  }
  state$read[[full]] <- if (is.na(copy)) full else copy
  if (is.na(copy)) path else copy
}

writing <- function(path) {
  full <- full_path(path)
  state$written <- union(state$written, full)
  state$copies <- state$copies[names(state$copies) != full] # code that the script writes is read as it wrote it
  path
}

time_of <- function(path) as.numeric(file.mtime(path))

# A connection without a mode counts as read, until its file is seen to change.
reading_or_writing <- function(path) {
  state$modeless[[full_path(path)]] <- time_of(path)
  reading(path)
}

# Returns and forgets what has been opened: for each file read, the one read in its place; and the files written.
report <- function() {
  for (path in names(state$modeless)) {
    if (!identical(time_of(path), state$modeless[[path]])) writing(path)
  }
  opened <- list(read = state$read, written = state$written)
  state$read <- state$written <- character()
  opened
}

replace_in_base <- function(name, replacement) {
  unlockBinding(name, baseenv())
  assign(name, replacement, baseenv())
  lockBinding(name, baseenv())
}

# Every reader and writer of base R opens its file by one of these two.
watch <- function() {
  watched <- function(open_original, usual_mode) {
    force(open_original)
    function(description = "", open = "", ...) {
      if (is.character(description) && length(description) == 1 && isTRUE(nzchar(description, keepNA = TRUE))) {
        mode <- if (identical(open, "")) usual_mode else open
        note <- if (grepl("[wa+]", mode)) writing else if (mode == "") reading_or_writing else reading
        description <- note(description)
      }
      open_original(description, open, ...)
    }
  }
  replace_in_base("file", watched(file, ""))
  replace_in_base("gzfile", watched(gzfile, "r"))
}

# Parses code as Rscript would, from any encoding of line ends and with or without a byte order mark.
parse_code <- function(path, copy) {
  from <- open_file(copy, "rb")
  on.exit(close(from))
  bytes <- readBin(from, "raw", file.size(copy))
  if (identical(bytes[1:3], as.raw(c(0xef, 0xbb, 0xbf)))) bytes <- bytes[-(1:3)]
  lines <- strsplit(rawToChar(bytes), "\r\n|\r|\n", useBytes = TRUE)[[1]]
  if (all(validUTF8(lines))) Encoding(lines) <- "UTF-8"
  parse(text = lines, keep.source = TRUE, srcfile = srcfilecopy(basename(path), lines), encoding = "UTF-8")
}
