# The lasso or elastic net from glmnet, as a path for simbench to tune.
fit <- function(x, y, params) {
  path <- glmnet::glmnet(x, y, alpha = params$alpha, thresh = 1e-10)
  list(beta = path$beta, intercept = path$a0)
}
