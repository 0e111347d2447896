/* Reports what it sees as metrics; TestEachClientTellsTheTruth says what their names promise. */
#include "ertbench.h"

void cec17_test_func(double *x, double *f, int nx, int mx, int function);

static void like_coco(void (*evaluate)(const double *, double *), const double *x, double *y) { evaluate(x, y); }

int main(void) {
    static int runs;
    double x[] = {20, -40, 60, 100, 0, -10}, f[2];
    struct timeval now;
    int early = rand();
    const ertbench_run *run = ertbench_start(
        "box -100 100\noffset 1000\nint n = 3\nreal r = 0.5\nbool b = false\nchoice c = one [one, two]\ntext t = \"\"\ntext e = \"\"");
    ertbench_metric("dim", run->dim);
    ertbench_metric("width", run->upper[2] - run->lower[0]);
    ertbench_metric("flags", run->bounded + run->integer[2]);
    ertbench_metric("budget", (double)run->budget);
    ertbench_metric("restart", run->restart);
    ertbench_metric("seed", run->seed);
    ertbench_metric("numbers", ertbench_number("n") + ertbench_number("r") + ertbench_number("b"));
    ertbench_metric("one.texts", !strcmp(ertbench_text("c"), "two") && !strcmp(ertbench_text("t"), "é x") && !*ertbench_text("e"));
    ertbench_metric("one.static", ++runs);

    ertbench_metric("draw.early", early);
    ertbench_metric("draw.uniform", ertbench_uniform());
    ertbench_metric("draw.drand48", drand48());
    srand((unsigned)time(NULL));
    ertbench_metric("draw.time", rand());
    gettimeofday(&now, NULL);
    srand48(now.tv_usec + clock());
    ertbench_metric("draw.microseconds", drand48());
    srand(42);
    ertbench_metric("draw.constant", early = rand());
    srand(42);
    ertbench_metric("one.replay", early == rand());

    ertbench_metric("a.at", ertbench_at(x));
    ertbench_evaluate(x, 2, f);
    ertbench_metric("b.batch", f[1]);
    cec17_test_func(x, f, 3, 2, 7);
    ertbench_metric("a.cec", f[0]);
    ertbench_metric("b.cec", f[1]);
    like_coco(ertbench_coco, x, f + 1);
    ertbench_metric("a.coco", f[1]);
    ertbench_done("enough");
}
