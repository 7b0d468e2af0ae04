/* Runs a test program's main() as a simulated process. */
#include "tests/simulation/kernel/process.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/kernel/wrap.h"

int main(void);
WRAP(main);

static int run_tests(void *context) {
    (void)context;
    return __real_main();
}

int __wrap_main(void) {
    static machine_t machine = {"lab1", .latency = 100, .lag = 10};
    static trace_t trace;
    trace_begin(&trace, stdout);
    int exit_status = process_run_all(process_start(&machine, "test", run_tests, NULL));
    fflush(NULL);
    _Exit(exit_status); /* The kernel frees nothing, which is no leak. */
}
