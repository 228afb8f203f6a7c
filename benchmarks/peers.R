# Times glmnet for the benchmarks: Rscript peers.R path|cv|logistic FILE N P, or Rscript peers.R study REPLICATES.
arguments <- commandArgs(TRUE)
suppressMessages(library(glmnet))

# The least of several timings, each of enough calls to outlast the clock's tick.
seconds <- function(work) {
  calls <- ceiling(0.1 / max(system.time(work())[["elapsed"]], 0.002))
  min(replicate(3, system.time(for (i in seq_len(calls)) work())[["elapsed"]])) / calls
}

# The largest violation of the optimality conditions along a path, on standardised columns.
residual <- function(fit, x, y) {
  gradient <- crossprod(scale(x) * sqrt(nrow(x) / (nrow(x) - 1)), y - predict(fit, x, type = "response")) / nrow(x)
  beta <- as.matrix(fit$beta)
  level <- rep(fit$lambda, each = nrow(beta))
  max(ifelse(beta == 0, abs(gradient) - level, abs(gradient - sign(beta) * level)))
}

# The lasso row of the pairwise study's Table 1 at p = 5000, as one would write it in R.
study <- function(replicates) {
  beta <- c(rep(2, 10), rep(0, 4990))
  draw <- function(n) {
    x <- matrix(rnorm(n * 5000), n)
    for (block in list(1:5, 6:10)) x[, block] <- sqrt(0.8) * rnorm(n) + sqrt(0.2) * x[, block]
    list(x = x, y = drop(x %*% beta) + 2 * rnorm(n))
  }
  rowMeans(replicate(replicates, {
    train <- draw(100)
    validation <- draw(100)
    test <- draw(400)
    fit <- glmnet(train$x, train$y)
    losses <- (validation$y - predict(fit, validation$x))^2
    best <- which.min(colMeans(losses))
    k <- min(which(colMeans(losses) <= mean(losses[, best]) + sd(losses[, best]) / 10))
    b <- fit$beta[, k]
    c(mean((test$y - fit$a0[k] - test$x %*% b)^2), sqrt(sum((b - beta)^2)), sum(b[1:10] == 0), sum(b[-(1:10)] != 0))
  }))
}

if (arguments[1] == "study") {
  cat(study(as.integer(arguments[2])), "\n")
} else {
  n <- as.integer(arguments[3])
  values <- matrix(readBin(arguments[2], "double", n * (as.integer(arguments[4]) + 1), endian = "little"), n)
  x <- values[, -1]
  y <- values[, 1]
  family <- if (arguments[1] == "logistic") "binomial" else "gaussian"
  if (arguments[1] == "cv") {
    cat(seconds(function() cv.glmnet(x, y, nfolds = 10)), "\n")
  } else {
    fit <- glmnet(x, y, family = family)
    cat(seconds(function() glmnet(x, y, family = family)), residual(fit, x, y), "\n")
  }
}
