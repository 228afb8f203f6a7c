# The median absolute error on the test rows.
score <- function(fit, truth, data) {
  median(abs(data$y_test - fit$intercept - data$x_test %*% fit$beta))
}
