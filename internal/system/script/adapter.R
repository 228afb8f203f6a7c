# Speaks the script protocol on behalf of an R script that defines fit(x, y, params).
# All state is local, so that the script has the global environment to itself.
local(envir = new.env(parent = baseenv()), {
  reply_path <- Sys.getenv("SIMBENCH_REPLY")
  request_path <- Sys.getenv("SIMBENCH_REQUEST")
  token <- Sys.getenv("SIMBENCH_TOKEN")

  say <- function(message) {
    sink(type = "message")
    cat("\n", token, " ", message, "\n", sep = "", file = stderr())
  }

  fail <- function(condition) {
    writeLines(enc2utf8(conditionMessage(condition)), reply_path, useBytes = TRUE)
    say("error")
    quit(save = "no", status = 1)
  }

  # The packages that the code names with :: or library(), also inside functions.
  packages_in <- function(code) {
    if (!is.call(code) && !is.expression(code)) {
      return(NULL)
    }
    parts <- as.list(code)
    head <- if (is.call(code) && is.name(parts[[1]])) as.character(parts[[1]]) else ""
    if (head %in% c("if", "try", "tryCatch")) {
      return(NULL) # these may be optional
    }
    if (head %in% c("::", ":::") || head == "library" && length(parts) == 2) {
      return(as.character(parts[[2]]))
    }
    unlist(lapply(parts, function(part) if (!missing(part)) packages_in(part)))
  }

  load_script <- function(path) {
    bytes <- readBin(path, "raw", file.size(path))
    if (identical(bytes[1:3], as.raw(c(0xef, 0xbb, 0xbf)))) bytes <- bytes[-(1:3)]
    code <- parse(text = gsub("\r", "", rawToChar(bytes), useBytes = TRUE), keep.source = FALSE, encoding = "UTF-8")
    packages <- unique(packages_in(code))
    for (name in packages) {
      if (!requireNamespace(name, quietly = TRUE)) {
        stop("the R package ", name, " is missing; run install.packages(\"", name, "\")")
      }
    }
    eval(code, globalenv())
    if (!exists("fit", globalenv(), mode = "function")) stop("the script must define fit(x, y, params)")
    versions <- vapply(packages, function(name) paste(name, utils::packageVersion(name)), "")
    paste(c(paste("R", getRversion()), versions), collapse = ", ")
  }

  encode <- function(answer, p) {
    if (!is.list(answer) || is.null(answer[["beta"]]) && !"selected" %in% names(answer)) {
      stop("fit must return list(beta = ...), with an optional intercept, or list(selected = ...)")
    }
    if (is.null(answer[["beta"]])) {
      selected <- answer[["selected"]]
      if (is.logical(selected)) {
        if (length(selected) != p || anyNA(selected)) stop("a logical selected needs ", p, " values and no NA")
        selected <- which(selected)
      }
      return(c(2, length(selected), 1, 0, selected))
    }
    beta <- as.matrix(answer[["beta"]])
    if (!is.numeric(beta)) stop("beta must be numeric")
    c(1, dim(beta), length(answer[["intercept"]]), beta, answer[["intercept"]], use.names = FALSE)
  }

  serve <- function(params) {
    request <- file(request_path, "rb", raw = TRUE)
    header <- readBin(request, "double", 4, endian = "little")
    x <- readBin(request, "double", header[1] * header[2], endian = "little")
    dim(x) <- header[1:2]
    y <- readBin(request, "double", header[1], endian = "little")
    close(request)
    set.seed(header[3])
    answer <- get("fit", globalenv(), mode = "function")(x, y, params)
    writeBin(as.double(encode(answer, header[2])), reply_path, endian = "little")
  }

  tryCatch(error = fail, {
    params <- eval(str2lang(Sys.getenv("SIMBENCH_PARAMS_R")))
    set.seed(1)
    say(paste("ready", load_script(Sys.getenv("SIMBENCH_SCRIPT"))))
    input <- file("stdin", "r")
    while (length(readLines(input, 1)) > 0) {
      serve(params)
      say("done")
    }
  })
})
