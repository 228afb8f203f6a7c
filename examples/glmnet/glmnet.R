# The lasso or elastic net from glmnet, as a path for simbench to tune. In a fold, problem$lambda is the grid of the
# fit on all rows; elsewhere it is NULL, and glmnet makes its own.
fit <- function(x, y, params, problem) {
  path <- glmnet::glmnet(x, y, family = problem$family, intercept = problem$intercept, lambda = problem$lambda,
                         alpha = params$alpha, thresh = 1e-10)
  list(beta = path$beta, intercept = path$a0, lambda = path$lambda)
}
