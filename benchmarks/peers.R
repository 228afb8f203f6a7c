# Times the peers for the benchmarks: Rscript peers.R TASK FILE N P, or study REPLICATES, or describe.
arguments <- commandArgs(TRUE)
suppressMessages(library(glmnet))

# The least of several timings, each of enough calls to outlast the clock's tick.
seconds <- function(work) {
  first <- system.time(work())[["elapsed"]]
  if (first > 1) return(first)
  calls <- ceiling(0.1 / max(first, 0.002))
  min(replicate(5, system.time(for (i in seq_len(calls)) work())[["elapsed"]])) / calls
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

# The Dantzig selector as a linear programme in the positive and negative parts of b, and the residuals.
dantzig <- function(x, y, level) {
  n <- nrow(x)
  p <- ncol(x)
  z <- scale(x) * sqrt(n / (n - 1))
  pulls <- cbind(matrix(0, p, 2 * p), t(z) / n)
  Rglpk::Rglpk_solve_LP(rep(1:0, c(2 * p, n)), rbind(cbind(z, -z, diag(n)), pulls, -pulls),
                        rep(c("==", "<="), c(n, 2 * p)), c(y - mean(y), rep(level, 2 * p)),
                        bounds = list(lower = list(ind = 2 * p + seq_len(n), val = rep(-Inf, n))))
}

tasks <- list(
  path = function(x, y) glmnet(x, y),
  cv = function(x, y) cv.glmnet(x, y),
  logistic = function(x, y) glmnet(x, y, family = "binomial"),
  ridge = function(x, y) glmnet(x, y, alpha = 0),
  "enet-0.02" = function(x, y) glmnet(x, y, alpha = 0.02),
  "enet-0.2" = function(x, y) glmnet(x, y, alpha = 0.2),
  poisson = function(x, y) glmnet(x, y, family = "poisson"),
  "poisson-cv" = function(x, y) cv.glmnet(x, y, family = "poisson"),
  cox = function(x, y) glmnet(x, y, family = "cox"),
  "cox-cv" = function(x, y) cv.glmnet(x, y, family = "cox"),
  relaxed = function(x, y) glmnet(x, y, relax = TRUE),
  "relaxed-cv" = function(x, y) cv.glmnet(x, y, relax = TRUE),
  leaps = function(x, y) leaps::regsubsets(x, y, nvmax = ncol(x), really.big = TRUE),
  dantzig = function(x, y) dantzig(x, y, 0.37),
  susie = function(x, y) susieR::susie(x, y)
)

if (arguments[1] == "study") {
  cat(study(as.integer(arguments[2])), "\n")
} else if (arguments[1] == "describe") {
  cat("R ", format(getRversion()), " with glmnet ", format(packageVersion("glmnet")), "\n", extSoftVersion()[["BLAS"]],
      sep = "")
} else {
  values <- matrix(readBin(arguments[2], "double", file.size(arguments[2]) / 8, endian = "little"),
                   as.integer(arguments[3]))
  covariates <- seq_len(as.integer(arguments[4]))
  x <- values[, covariates]
  y <- values[, -covariates]
  if (is.matrix(y)) colnames(y) <- c("time", "status")
  task <- function() suppressWarnings(tasks[[arguments[1]]](x, y))
  cat(seconds(task), if (arguments[1] %in% c("path", "logistic")) residual(task(), x, y), "\n")
}
