# Loads an R script and calls its functions, as simbench asks. session.go defines the requests and the replies.
# All state is local, so that the script has the global environment to itself.
local(envir = new.env(parent = baseenv()), {
  setting <- as.list(Sys.getenv())
  part <- function(name) {
    functions <- new.env(parent = baseenv())
    sys.source(file.path(setting$SIMBENCH_ADAPTER, name), functions, keep.source = FALSE)
    functions
  }
  wire <- part("wire.R")
  files <- part("files.R")
  needs <- part("needs.R")

  script <- setting$SIMBENCH_SCRIPT
  warned <- character()
  top_line <- NULL # while the script's top level runs

  # Each set of parameters has a slot, with its own run of the script: a working folder and global variables.
  slots <- list()
  current <- NULL
  pristine <- list(folder = getwd(), globals = as.list(globalenv(), all.names = TRUE))

  say <- function(message) {
    sink(type = "message")
    cat(paste0("\n", setting$SIMBENCH_TOKEN, " ", message, "\n"), file = stderr())
  }

  spell_call <- function(call) {
    text <- deparse(call, width.cutoff = 100, nlines = 1)
    if (nchar(text) > 80) paste0(substr(text, 1, 77), "...") else text
  }

  # The innermost line of the user's code that is running: that of a call, or else that of the function around it.
  running_line <- function() {
    for (frame in rev(seq_len(sys.nframe()))) {
      for (reference in list(attr(sys.function(frame), "srcref"), attr(sys.call(frame), "srcref"))) {
        name <- attr(reference, "srcfile")$filename
        if (isTRUE(nzchar(name))) {
          return(paste0(basename(name), ", line ", reference[1]))
        }
      }
    }
    top_line
  }

  fail <- function(condition) {
    # An error that the script has caught may be passed on as a mere message or warning.
    if (!is.null(findRestart("muffleMessage"))) {
      return()
    }
    if (!is.null(findRestart("muffleWarning")) && getOption("warn") < 2) {
      return(note(condition))
    }
    call <- conditionCall(condition)
    own_calls <- c("eval", "open_original", "load_script", "used_part", "parse")
    is_own <- !is.call(call) || needs$name_of(call) %in% own_calls
    place <- paste(c(if (!is_own) paste("in", spell_call(call)), running_line()), collapse = "; ")
    text <- conditionMessage(condition)
    if (nzchar(place)) text <- paste0(text, " (", place, ")")
    if (length(warned) > 0) text <- paste0(text, ", after the warning: ", warned[length(warned)])
    writeLines(enc2utf8(text), setting$SIMBENCH_REPLY, useBytes = TRUE)
    say("error")
    quit(save = "no", status = 1)
  }

  note <- function(condition) {
    if (getOption("warn") >= 2) {
      return() # the script wants it to be an error
    }
    if (getOption("warn") >= 0) warned <<- union(warned, conditionMessage(condition))
    if (!is.null(findRestart("muffleWarning"))) invokeRestart("muffleWarning")
  }

  enter <- function(slot, saved) {
    if (!is.null(current)) {
      slots[[current]]$folder <<- getwd()
      slots[[current]]$globals <<- as.list(globalenv(), all.names = TRUE)
    }
    rm(list = ls(globalenv(), all.names = TRUE), envir = globalenv())
    list2env(saved$globals, globalenv())
    setwd(saved$folder)
    Sys.setenv(SIMBENCH_PARAMS = saved$json)
    current <<- slot
  }

  # Takes in what the functions will load later. Returns all the code that is known.
  foresee <- function(code) {
    seen <- files$full_path(script)
    repeat {
      for (path in c(".Rprofile", needs$named_files(code))) files$reading(path)
      helpers <- setdiff(Filter(files$is_code, names(files$state$read)), seen)
      if (length(helpers) == 0) break
      seen <- c(seen, helpers)
      for (path in helpers) {
        code <- c(code, tryCatch(files$parse_code(path, files$state$read[[path]]), error = function(e) NULL))
      }
    }
    for (name in needs$named_packages(code)) requireNamespace(name, quietly = TRUE)
    code
  }

  load_script <- function(request) {
    enter(request$slot, c(pristine, json = request$json))
    files$adopt_copies(request$copies)
    set.seed(1)
    code <- files$parse_code(script, files$reading(script))
    for (i in seq_along(code)) {
      top_line <<- paste0(basename(script), ", line ", attr(code, "srcref")[[i]][1])
      eval(code[[i]], globalenv())
    }
    top_line <<- NULL
    entry <- get0(request$entry, globalenv(), mode = "function", inherits = FALSE)
    if (is.null(entry)) stop("the script must define ", request$signature)
    code <- foresee(code)
    absent <- setdiff(needs$certain_packages(entry), loadedNamespaces())
    if (length(absent) > 0 && !needs$sets_library_path(code)) {
      stop("the R package ", absent[1], " is missing; run install.packages(\"", absent[1], "\")")
    }
    optional <- optional_name(entry, request$optional)
    slots[[request$slot]] <<- list(entry = request$entry, optional = optional, fields = request$fields,
                                   json = request$json, params = eval(str2lang(request$literal)))
    list(packages = needs$versions(), optional = !is.null(optional), names = needs$reads_column_names(code))
  }

  # The function's name for the optional argument: the usual one, or that of a fourth that it cannot do without.
  optional_name <- function(entry, usual) {
    arguments <- as.list(formals(entry))
    if (usual %in% names(arguments)) {
      return(usual)
    }
    fourth <- names(arguments)[4]
    is_used <- isTRUE(fourth %in% setdiff(all.names(body(entry)), "..."))
    if (is_used && identical(arguments[[4]], substitute())) fourth
  }

  # The arguments are variables, so that an error shows a short call, and the bulk is read only if it is used.
  call_entry <- function(request) {
    if (!identical(request$slot, current)) enter(request$slot, slots[[request$slot]])
    slot <- slots[[request$slot]]
    scope <- list2env(request$arguments, parent = globalenv())
    for (name in names(request$arguments)) {
      if (identical(scope[[name]], as.name("params"))) {
        scope[[name]] <- slot$params
      } else if (identical(scope[[name]], as.name("bulk"))) {
        delayedAssign(name, wire$read_file(setting$SIMBENCH_BULK), assign.env = scope)
      }
    }
    arguments <- lapply(names(request$arguments), as.name)
    if (!is.null(slot$optional)) names(arguments) <- c("", "", "", slot$optional)
    call <- as.call(c(as.name(slot$entry), arguments))
    set.seed(request$seed)
    list(value = used_part(eval(call, scope), slot$fields))
  }

  # Of a package's fitted object only the path is an answer. Of any other field that is not used, the name is enough.
  used_part <- function(value, fields) {
    if (inherits(value, c("cv.glmnet", "cv.ncvreg"))) {
      stop("a cross-validated object holds many fits; return list(beta = coef(it, s = ...)), or its whole path")
    }
    if (inherits(value, c("glmnet", "ncvreg"))) {
      return(unclass(value)[intersect(names(value), fields)])
    }
    if (is.list(value) && !is.data.frame(value)) {
      value <- unclass(value)
      value[!names(value) %in% fields] <- list(NULL)
    }
    value
  }

  serve <- function() {
    request <- wire$read_file(setting$SIMBENCH_REQUEST)
    warned <<- character()
    reply <- if (request$action == "load") load_script(request) else call_entry(request)
    wire$write_file(setting$SIMBENCH_REPLY, c(reply, files$report(), list(warnings = warned)))
  }

  # The input is opened for each line, since a script may close all connections.
  has_request <- function() {
    input <- files$open_file("stdin", "r")
    on.exit(close(input))
    length(readLines(input, 1)) > 0
  }

  # A script finds its own folder by the argument --file.
  arguments <- sub("^--file=.*", paste0("--file=", gsub("\\", "\\\\", script, fixed = TRUE)), commandArgs())
  files$replace_in_base("commandArgs", function(trailingOnly = FALSE) { # nolint: object_name_linter.
    if (trailingOnly) character() else arguments
  })
  files$watch()
  options(keep.source = TRUE)
  say("ready")
  while (has_request()) {
    withCallingHandlers(serve(), error = fail, warning = note)
    say("done")
  }
})
