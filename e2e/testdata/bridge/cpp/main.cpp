// Reports what it sees as metrics; TestEachClientTellsTheTruth says what their names promise.
#include <chrono>
#include <random>
#include <string>

#include "ertbench.h"

void entrant(double *x);

static std::mt19937 early(std::random_device{}());

template <class Clock> static double seeded_by() {
    return std::mt19937(static_cast<unsigned>(Clock::now().time_since_epoch().count()))();
}

int main() {
    const ertbench_run *run = ertbench_start(R"(
        box -100 100
        offset 1000
        int n = 3
        real r = 0.5
        bool b = false
        choice c = one [one, two]
        text t = ""
    )");
    double x[] = {20, -40, 60, 100, 0, -10};
    ertbench_metric("dim", run->dim);
    ertbench_metric("width", run->upper[2] - run->lower[0]);
    ertbench_metric("flags", run->bounded + run->integer[2]);
    ertbench_metric("budget", static_cast<double>(run->budget));
    ertbench_metric("restart", run->restart);
    ertbench_metric("seed", run->seed);
    ertbench_metric("numbers", ertbench_number("n") + ertbench_number("r") + ertbench_number("b"));
    ertbench_metric("one.texts", ertbench_text("t") == std::string("é x"));
    ertbench_metric("draw.device", early());
    ertbench_metric("draw.time", std::mt19937(static_cast<unsigned>(time(nullptr)))());
    ertbench_metric("draw.system", seeded_by<std::chrono::system_clock>());
    entrant(x);
    ertbench_metric("draw.steady", seeded_by<std::chrono::steady_clock>());
    ertbench_evaluate(x, 1, x + 3);
    ertbench_done("enough");
}
