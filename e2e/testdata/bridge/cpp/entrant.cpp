// A second file with the client, and the organisers' prototypes with either linkage.
void test_func(double *, double *, int, int, int);
void cec14_test_func(double *, double *, int, int, int);
void cec22_test_func(double *, double *, int, int, int);
extern "C" void cec20_test_func(double *, double *, int, int, int);

#include "ertbench.h"

void entrant(double *x) {
    double f[2];
    test_func(x, f, 3, 1, 1);
    ertbench_metric("a.2013", f[0]);
    cec14_test_func(x, f, 3, 2, 1);
    ertbench_metric("b.2014", f[1]);
    cec20_test_func(x + 3, f, 3, 1, 1);
    ertbench_metric("b.2020", f[0]);
    cec22_test_func(x, f, 3, 1, 1);
    ertbench_metric("a.2022", f[0]);
}
