# Autoregressive covariates, three effects, and noise that grows with the first covariate.
generate <- function(n, p, params) {
  covariance <- params$rho^abs(outer(1:p, 1:p, "-"))
  x <- matrix(rnorm(n * p), n, p) %*% chol(covariance)
  beta <- c(3, 1.5, 0, 0, 2, rep(0, p - 5))
  y <- x %*% beta + (1 + abs(x[, 1])) * rnorm(n)
  list(x = x, y = y, beta = beta, covariance = covariance)
}
