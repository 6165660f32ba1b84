# The regional GAMs in mgcv, for benchmarks/mapping.py: Rscript mapping.R SITES.csv FITTED.csv
# SITES.csv has one row per site and regional model. Prints the CPU seconds of the fits alone.
suppressMessages(library(mgcv))
files <- commandArgs(trailingOnly = TRUE)
sites <- read.csv(files[1])
fit <- function(region) {
  model <- gam(
    log(rtl_II) ~ s(elevation_m, k = 15) + s(log_precipitation) + s(coldest_month_c) +
      s(latitude, longitude, bs = "sos", k = 75),
    data = region
  )
  fitted(model)
}
seconds <- system.time(estimates <- lapply(split(sites, sites$model), fit))
write.csv(data.frame(fitted = unsplit(estimates, sites$model)), files[2], row.names = FALSE)
cat(seconds[["user.self"]] + seconds[["sys.self"]], "\n")
