args <- commandArgs(trailingOnly = TRUE)
dyn.load(args[1])
run <- function() deSolve::lsoda(c(270129572, 35214, 24836, 9874), 1:62, "derivs", NULL, dllname = "desolve", rtol = as.numeric(args[2]), atol = 1e-30)
batch <- function() {
  start <- as.numeric(Sys.time())
  for (i in 1:100) run()
  (as.numeric(Sys.time()) - start) / 100
}
cat(min(replicate(if (args[3] == "timed") 15 else 1, batch())), sprintf("%.17g", t(run()[, -1])))
