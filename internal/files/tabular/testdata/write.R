# Writes the R files of this folder: Rscript write.R
frame <- data.frame(y = c(1.5, 0.25, 7), a = 1:3, b = c(pi, -1e-300, 2^53))
for (compress in c("gzip", "bzip2", "xz")) {
  saveRDS(frame, paste0(compress, ".rds"), compress = compress)
  save(frame, file = paste0(compress, ".RData"), compress = compress)
}
saveRDS(frame, "version2.rds", version = 2, compress = FALSE)
writeBin(serialize(frame, NULL, xdr = FALSE), "native.rds")
saveRDS(frame, "ascii.rds", ascii = TRUE)
saveRDS(as.matrix(frame), "matrix.rds")
saveRDS(t(as.matrix(frame)), "turned.rds")
saveRDS(data.frame(y = frame$y, x = I(as.matrix(frame[-1]))), "nested.rds")

x <- as.matrix(frame[-1])
y <- frame$y
saveRDS(list(x = x, y = y), "list.rds")
saveRDS(cbind(unname(x), y), "bound.rds")
helper <- compiler::cmpfun(function(u, v = 2) if (u > v) list(u, u + v) else stats::median(c(u, u + v)))
model <- lm(y ~ a, frame)
place <- new.env()
place$self <- place
others <- list(1i, as.raw(1:3), quote(f(g)), sum, methods::getClass("numeric"), asNamespace("stats"))
noise <- c(9, 8, 7)
save(helper, model, place, others, noise, x, y, file = "workspace.RData")
save(frame, x, file = "two.RData")

# Compact sequences of both types, a sorted vector in its wrapper, and numbers not yet turned into text.
compact <- list2DF(list(y = 4:1, a = as.numeric(11:14), b = sort(c(2.5, 1, 9, 3)), c = as.character(21:24)))
saveRDS(compact, "compact.rds", compress = FALSE)

saveRDS(data.frame(
  y = factor(c("well", "ill", "ill", "well"), c("well", "ill")), flag = c(TRUE, FALSE, NA, TRUE),
  dose = factor(c(10, 50, 20, 10)), count = c(1L, 2L, 3L, NA), day = as.Date("2020-01-01") + 0:3,
  site = factor(c("u", "v", "w", "u"))
), "types.rds")
