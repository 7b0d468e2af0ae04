#include "robot/leaving.h"

#include "common/error.h"

#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

enum { TICKS_PER_SECOND = 10 };

static volatile sig_atomic_t caught, ticks;

bool leaving_is_asked(void) {
    return caught != 0;
}

void leaving_finish(void) {
    if (!caught) return;
    signal(caught, SIG_DFL);
    raise(caught);
    _exit(EXIT_NOT_DISPERSED); /* A container's first process is immune to its own signals. */
}

static void on_tick(int number) {
    (void)number;
    if (++ticks >= SECONDS_TO_LEAVE * TICKS_PER_SECOND) leaving_finish();
}

/* The ticks also end a wait that began just after the signal, so a robot at work needs no timer. */
static void on_signal(int number) {
    if (caught) return;
    caught = number;
    struct timeval tick = {.tv_usec = 1000000 / TICKS_PER_SECOND};
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_tick, .sa_flags = SA_RESTART}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){tick, tick}, NULL);
}

void leaving_catch_signals(void) {
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART}, interrupt;
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGINT, NULL, &interrupt);
    if (interrupt.sa_handler != SIG_IGN) sigaction(SIGINT, &action, NULL); /* A background job. */
}
