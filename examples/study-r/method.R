# Ranks the columns by their ridge coefficients. The path is the best 0, 1, 2, ... of them.
fit <- function(x, y, params) {
  z <- scale(x)
  ridge <- solve(cor(x) + diag(params$penalty, ncol(x)), crossprod(z, y))
  ranking <- order(-abs(ridge))
  list(selected = lapply(0:params$most, function(size) head(ranking, size)))
}
