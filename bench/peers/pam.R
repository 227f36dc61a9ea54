# Forward selection by cluster::pam. Arguments: a file of doubles, its rows, its columns, and how many to keep.
library(cluster)
arguments <- commandArgs(trailingOnly = TRUE)
sizes <- as.integer(arguments[2:4])
data <- matrix(readBin(arguments[1], "double", sizes[1] * sizes[2]), nrow = sizes[1], byrow = TRUE)
seconds <- system.time(result <- pam(data, sizes[3], do.swap = FALSE, keep.diss = FALSE, keep.data = FALSE))[["elapsed"]]
status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status") else "VmHWM: 0"
kilobytes <- as.numeric(gsub("\\D", "", grep("^VmHWM", status, value = TRUE)))
cat(sprintf('{"seconds": %f, "distance": %.17g, "megabytes": %f}\n', seconds, result$objective[["build"]], kilobytes * 1.024e-3))
