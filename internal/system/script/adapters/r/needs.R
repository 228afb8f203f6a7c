# Finds in a script's code the packages and files that its functions will load only once they are called.

name_of <- function(call) {
  head <- call[[1]]
  if (is.call(head) && identical(head[[1]], as.name("::"))) head <- head[[3]]
  if (is.name(head)) as.character(head) else ""
}

parts_of <- function(code) Filter(function(part) !missing(part), as.list(code))

# Lists the calls in some code, and those inside them unless they are to one of the closed functions.
calls_in <- function(code, closed = character()) {
  if (!is.call(code) && !is.expression(code) || is.call(code) && name_of(code) %in% closed) {
    return(list())
  }
  inner <- lapply(parts_of(code), calls_in, closed)
  c(if (is.call(code)) list(code), unlist(inner, recursive = FALSE, use.names = FALSE))
}

packages_in <- function(calls, loaders) {
  package_of <- function(call) {
    names_one <- name_of(call) %in% loaders && length(call) > 1 && is.null(call[["character.only"]])
    takes_symbol <- !grepl("Namespace", name_of(call))
    if (names_one && (is.character(call[[2]]) || takes_symbol && is.name(call[[2]]))) as.character(call[[2]])
  }
  unique(unlist(lapply(calls, package_of)))
}

named_packages <- function(code) {
  packages_in(calls_in(code), c("::", ":::", "library", "require", "requireNamespace", "loadNamespace"))
}

# The packages that every call of a function loads.
certain_packages <- function(entry) {
  statements <- if (is.call(body(entry)) && name_of(body(entry)) == "{") body(entry)[-1] else list(body(entry))
  conditional <- c("if", "switch", "try", "tryCatch", "&&", "||", "function", "for", "while", "quote")
  calls <- list()
  for (statement in as.list(statements)) {
    calls <- c(calls, calls_in(statement, conditional))
    if ("return" %in% all.names(statement)) break
  }
  packages_in(calls, c("::", ":::", "library"))
}

sets_library_path <- function(code) any(grepl("\\.libPaths|lib\\.loc", as.character(code)))

# The path that an argument spells out, directly or by file() or file.path(). It is NULL for one that is computed.
spelt_path <- function(argument) {
  if (is.character(argument)) {
    return(argument)
  }
  if (is.call(argument) && name_of(argument) %in% c("file", "gzfile") && length(argument) > 1) {
    return(spelt_path(argument[[2]]))
  }
  pieces <- if (is.call(argument) && name_of(argument) %in% c("file.path", "here")) parts_of(argument)[-1]
  if (length(pieces) > 0 && all(vapply(pieces, is.character, TRUE))) paste(unlist(pieces), collapse = "/")
}

# The files that the code reads by name, and does not write.
named_files <- function(code) {
  calls <- calls_in(code)
  paths_given_to <- function(pattern) {
    matching <- Filter(function(call) grepl(pattern, name_of(call)), calls)
    unlist(lapply(matching, function(call) lapply(parts_of(call)[-1], spelt_path)), use.names = FALSE)
  }
  readers <- "^(source|sys\\.source|sourceCpp|load|dyn\\.load|dget|scan|fread|read.*)$"
  setdiff(paths_given_to(readers), paths_given_to("^(cat|sink|dput|fwrite|save.*|write.*)$"))
}

# Whether the code asks for the names of a matrix's columns, and never gives it names of its own.
reads_column_names <- function(code) {
  calls <- calls_in(code)
  asks <- function(call) is.call(call) && name_of(call) %in% c("colnames", "dimnames")
  sets <- function(call) name_of(call) %in% c("<-", "=", "<<-") && asks(call[[2]])
  any(vapply(calls, asks, TRUE)) && !any(vapply(calls, sets, TRUE))
}

# R and the loaded packages that do not come with it, each with its version.
versions <- function() {
  packages <- sort(setdiff(loadedNamespaces(), "base"), method = "radix")
  packages <- packages[dirname(vapply(packages, getNamespaceInfo, "", "path")) != normalizePath(.Library, "/") |
                         vapply(packages, getNamespaceVersion, "") != as.character(getRversion())]
  c(R = as.character(getRversion()), vapply(packages, getNamespaceVersion, ""))
}
