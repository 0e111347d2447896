/* Random search that goes wrong in 3-D at its 200th point, in the way that its parameter names. */
#include <signal.h>

#include "ertbench.h"

void cec17_test_func(double *x, double *f, int nx, int mx, int function);

static void go_wrong(const char *how, double *x) {
    double half[] = {2, 3, 0}, f;
    int i;
    puts("last words");
    if (!strcmp(how, "child") || !strcmp(how, "parent-crash")) {
        if (fork() == 0) pause(); /* It holds the pipes open. */
    }
    if (!strcmp(how, "crash") || !strcmp(how, "parent-crash")) raise(SIGSEGV);
    if (!strcmp(how, "killed")) raise(SIGKILL);
    if (!strcmp(how, "exit")) exit(7);
    if (!strcmp(how, "fail")) ertbench_fail("out of ideas");
    if (!strcmp(how, "hang")) pause();
    if (!strcmp(how, "nx")) cec17_test_func(x, &f, 2, 1, 1);
    if (!strcmp(how, "typo")) ertbench_number("hoe");
    if (!strcmp(how, "garbage") && write(4, "this is not a message at all", 28) > 0) pause();
    if (!strcmp(how, "half") && write(4, half, sizeof half) > 0) exit(0);
    for (i = 0; !strcmp(how, "flood") && i < 20000; i++) printf("%99d\n", i);
    for (i = 0; !strcmp(how, "memory") && i < 400; i++) {
        void *volatile block = malloc(1 << 20);
        memset(block, 1, 1 << 20);
        if (i == 399) pause();
    }
    if (!strcmp(how, "edit")) {
        FILE *notes = fopen("README.md", "a");
        fputs("edited\n", notes);
        fclose(notes);
        ertbench_done("edited");
    }
}

int main(void) {
    const ertbench_run *run = ertbench_start("name faulty\nsource README.md\ntext how = well");
    const char *how = ertbench_text("how");
    double *x = calloc(run->dim, sizeof *x);
    if (run->dim == 3 && !strcmp(how, "lazy")) return 0;
    for (int n = 1;; n++) {
        for (int j = 0; j < run->dim; j++) x[j] = 10 * ertbench_uniform() - 5;
        if (run->dim == 3 && n == 200) go_wrong(how, x);
        ertbench_at(x);
    }
}
