# Reports what it sees as metrics; TestEachClientTellsTheTruth says what their names promise.
source("ertbench.R")

runs <- 0
counter <- local({
  calls <- 0
  function() calls <<- calls + 1
})

minimize <- function(f, run) {
  run$metric("one.new", !exists("left_behind"))
  assign("left_behind", TRUE, envir = globalenv())
  run$metric("one.global", runs <<- runs + 1)
  run$metric("one.closure", counter())
  p <- run$params
  run$metric("dim", run$dim)
  run$metric("width", run$upper[3] - run$lower[1])
  run$metric("flags", run$bounded + run$integer[3])
  run$metric("budget", run$budget)
  run$metric("restart", run$restart)
  run$metric("seed", run$seed)
  run$metric("numbers", p$n + p$r + p$b)
  run$metric("one.texts", p$c == "two" && p$t == "é x" && p$e == "")
  run$metric("one.files", file.create(tempfile()) && unlink(dir(tempdir(), full.names = TRUE)) == 0)

  run$metric("draw.start", run$x0[1])
  set.seed(Sys.time())
  run$metric("draw.clock", runif(1))
  set.seed(NULL)
  run$metric("draw.null", runif(1))
  set.seed(42, kind = "Wichmann-Hill")
  run$metric("draw.constant", first <- runif(1))
  set.seed(42)
  run$metric("one.replay", first == runif(1))

  x <- rbind(c(20, -40, 60), c(100, 0, -10))
  run$metric("a.vector", f(as.integer(x[1, ])))
  run$metric("b.rows", f(x)[2])
  run$metric("a.frame", f(as.data.frame(x))[1])
  run$metric("b.optim", optim(x[2, ], f, method = "SANN", control = list(maxit = 0))$value)
  "enough"
}

ertbench(
  minimize, "box -100 100", "offset 1000", "int n = 3", "real r = 0.5", "bool b = false",
  "choice c = one [one, two]", 'text t = ""', 'text e = ""'
)
