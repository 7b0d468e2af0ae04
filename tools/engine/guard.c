#include "tools/engine/guard.h"

#include "common/alloc.h"
#include "common/signals.h"

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <string.h>
#include <sys/time.h>

enum { TICKS_PER_SECOND = 10, HANDLER_STACK_BYTES = 1 << 17, CALLED_EXIT = NSIG };

static const int crash_signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP};

/* Signal handlers take no context. */
static struct {
    bool installed;
    struct sigaction usual[NSIG];
    sigjmp_buf way_out;
    volatile sig_atomic_t inside, ticking, ticks, most_ticks, cause;
} guard;

static _Noreturn void escape(int cause) {
    guard.inside = false;
    guard.cause = cause;
    siglongjmp(guard.way_out, 1);
}

static void on_crash(int number) {
    if (guard.inside) escape(number);
    sigaction(number, &guard.usual[number], NULL); /* The fault is our own. */
    raise(number);
}

static void start_tick(void) {
    guard.ticking = true;
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 1000000 / TICKS_PER_SECOND},
              NULL);
}

/* The timer runs on only while it finds a call under way, so an idle process is left in peace. */
static void on_tick(int number) {
    guard.ticking = false;
    if (!guard.inside) return;
    bool overdue = guard.most_ticks && guard.ticks >= guard.most_ticks;
    if (overdue || (guard.ticks && signals_caught())) escape(number);
    guard.ticks++;
    start_tick();
}

/* glibc drops its lock while it runs an exit handler, so the process can go on afterwards. */
static void on_exit_call(void) {
    if (guard.inside) escape(CALLED_EXIT);
}

static void forget_timer(void) {
    guard.ticking = false;
}

static void install(void) {
    static char
        handler_stack[HANDLER_STACK_BYTES]; /* An endless recursion has used up the other. */
    stack_t present;
    if (sigaltstack(NULL, &present) == 0 && present.ss_flags & SS_DISABLE)
        sigaltstack(&(stack_t){.ss_sp = handler_stack, .ss_size = sizeof handler_stack}, NULL);
    /* With SA_NODEFER a jump out of a handler has no signal mask to restore. */
    struct sigaction action = {.sa_handler = on_crash,
                               .sa_flags = SA_ONSTACK | SA_NODEFER | SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(crash_signals); i++)
        sigaction(crash_signals[i], &action, &guard.usual[crash_signals[i]]);
    action.sa_handler = on_tick;
    sigaction(SIGALRM, &action, NULL);
    pthread_atfork(NULL, NULL, forget_timer);
    atexit(on_exit_call);
    guard.installed = true;
}

bool guard_fail_as_hung(double seconds, err_t *err) {
    if (signals_caught()) return FAIL(err, "interrupted");
    return FAIL(err, "the algorithm hangs: it has not returned in %g s (--timeout)", seconds);
}

static bool explain_escape(double seconds, err_t *err) {
    if (guard.cause == SIGALRM) return guard_fail_as_hung(seconds, err);
    if (guard.cause != CALLED_EXIT)
        return FAIL(err, "the algorithm crashed: %s", strsignal(guard.cause));
    atexit(on_exit_call); /* A handler runs once. */
    return FAIL(err, "the algorithm called exit()");
}

bool guard_call(bool (*call)(void *context, err_t *err), void *context, double seconds,
                err_t *err) {
    if (!guard.installed) install();
    FILE *const results = stdout;
    if (sigsetjmp(guard.way_out, false)) {
        stdout = results;
        return explain_escape(seconds, err);
    }
    stdout = stderr;
    guard.ticks = 0;
    guard.most_ticks = (int)MIN(seconds * TICKS_PER_SECOND + 0.999, 1e9);
    guard.inside = true;
    if (!guard.ticking) start_tick();
    bool succeeded = call(context, err);
    guard.inside = false;
    stdout = results;
    return succeeded;
}
