# Reads and writes the values that wire.go defines.

kinds <- c("null", "numbers", "wholes", "truths", "texts", "list", "other", "params", "bulk")

read_counts <- function(from, count) readBin(from, "integer", count, size = 4, endian = "little")
write_counts <- function(to, counts) writeBin(as.integer(counts), to, size = 4, endian = "little")

read_texts <- function(from) {
  sizes <- read_counts(from, 2)
  if (sizes[1] == 0) {
    return(NULL)
  }
  texts <- readBin(readBin(from, "raw", sizes[2]), "character", sizes[1])
  Encoding(texts) <- "UTF-8"
  texts
}

write_texts <- function(to, texts) {
  bytes <- writeBin(enc2utf8(as.character(texts)), raw(), useBytes = TRUE)
  write_counts(to, c(length(texts), length(bytes)))
  writeBin(bytes, to)
}

read_value <- function(from) {
  head <- read_counts(from, 2)
  kind <- kinds[head[1] + 1]
  dims <- read_counts(from, head[2])
  down <- read_texts(from)
  across <- read_texts(from)
  numbers <- function() readBin(from, "double", prod(dims), endian = "little")
  value <- switch(kind,
    null = NULL,
    numbers = numbers(),
    wholes = as.integer(numbers()),
    truths = numbers() != 0,
    texts = as.character(read_texts(from)),
    list = lapply(seq_len(dims), function(i) read_value(from)),
    as.name(kind) # a stand-in, for the adapter to replace
  )
  if (length(dims) == 2) {
    dim(value) <- dims
    if (!is.null(across)) colnames(value) <- across
  } else if (!is.null(down)) {
    names(value) <- down
  }
  value
}

kind_of <- function(value) {
  known <- c(`NULL` = "null", double = "numbers", integer = "wholes", logical = "truths", character = "texts",
             list = "list")
  if (typeof(value) %in% names(known)) known[[typeof(value)]] else "other"
}

# Turns the containers of the usual packages into those of base R.
plain <- function(value) {
  if (inherits(value, "Matrix")) {
    as.matrix(value)
  } else if (inherits(value, "sparseVector")) {
    as.vector(value)
  } else if (is.factor(value)) {
    as.character(value)
  } else if (is.data.frame(value) && is.character(attr(value, "row.names"))) {
    lapply(value, `names<-`, rownames(value))
  } else if (is.list(value)) {
    unclass(value)
  } else {
    value
  }
}

write_value <- function(to, value) {
  value <- plain(value)
  kind <- kind_of(value)
  is_table <- kind != "list" && length(dim(value)) > 1
  dims <- if (kind %in% c("null", "other")) NULL else if (is_table) dim(value) else length(value)
  write_counts(to, c(match(kind, kinds) - 1, length(dims), dims))
  write_texts(to, if (is_table) rownames(value) else if (!is.null(dims)) names(value))
  write_texts(to, if (is_table) colnames(value))
  switch(kind,
    null = NULL,
    texts = write_texts(to, value),
    list = for (item in value) write_value(to, item),
    other = write_texts(to, class(value)[1]),
    writeBin(as.double(value), to, endian = "little")
  )
}

# The adapter's own files are no helpers of the script, so they are opened as they were before files.R watched.
open_file <- file

read_file <- function(path) {
  from <- open_file(path, "rb", raw = TRUE)
  on.exit(close(from))
  read_value(from)
}

write_file <- function(path, value) {
  to <- open_file(path, "wb")
  on.exit(close(to))
  write_value(to, value)
}
