/* Random search, for the benchmarks: nearly all of its cost is the way to the objective. */
#include "ertbench.h"

int main(void) {
    const ertbench_run *run = ertbench_start("int batch = 1 [1, 1000] the points in a call");
    const int dim = run->dim, batch = (int)ertbench_number("batch");
    double *x = calloc((size_t)batch * dim, sizeof *x), *values = calloc(batch, sizeof *values);
    for (;;) {
        for (int i = 0; i < batch; i++) {
            for (int j = 0; j < dim; j++) x[i * dim + j] = run->lower[j] + ertbench_uniform() * (run->upper[j] - run->lower[j]);
        }
        ertbench_evaluate(x, batch, values);
    }
}
