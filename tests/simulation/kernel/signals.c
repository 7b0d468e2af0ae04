/* Signals and interval timers. A handler runs when its process next returns from a wait. */
#include "tests/simulation/kernel/process.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/kernel/wrap.h"

#include <sys/time.h>
#include <unistd.h>

void process_signal(process_t *process, int number) {
    void (*handler)(int) = process->dispositions[number].handler;
    if (process->ended || handler == SIG_IGN) return;
    if (number != SIGALRM) trace_note("signals %s: %s", process->name, strsignal(number));
    if (handler == SIG_DFL && !(process->blocked & 1U << number)) {
        process_end(process, KILLED_BY + number);
    } else {
        process->pending |= 1U << number;
        process_wake(process);
    }
}

bool process_handle_signals(void) {
    bool handled = false;
    for (uint32_t due; (due = running->pending & ~running->blocked);) {
        int number = __builtin_ctz(due);
        disposition_t disposition = running->dispositions[number];
        running->pending &= ~(1U << number);
        if (disposition.once) running->dispositions[number] = (disposition_t){SIG_DFL};
        if (disposition.handler == SIG_DFL) {
            process_end(running, KILLED_BY + number);
        } else if (disposition.handler != SIG_IGN) {
            disposition.handler(number);
            handled = true;
        }
    }
    return handled;
}

WRAP(sigaction);
int __wrap_sigaction(int number, const struct sigaction *action, struct sigaction *before) {
    if (!running) return __real_sigaction(number, action, before);
    disposition_t *disposition = &running->dispositions[number];
    if (before) *before = (struct sigaction){.sa_handler = disposition->handler};
    if (action)
        *disposition =
            (disposition_t){action->sa_handler, (unsigned)action->sa_flags & SA_RESETHAND};
    return 0;
}

WRAP(signal);
sighandler_t __wrap_signal(int number, sighandler_t handler) {
    struct sigaction before;
    __wrap_sigaction(number, &(struct sigaction){.sa_handler = handler}, &before);
    return before.sa_handler;
}

WRAP(raise);
int __wrap_raise(int number) {
    if (!running) return __real_raise(number);
    process_signal(running, number);
    process_handle_signals();
    return 0;
}

WRAP(sigprocmask);
int __wrap_sigprocmask(int how, const sigset_t *set, sigset_t *before) {
    if (!running) return __real_sigprocmask(how, set, before);
    uint32_t given = 0, blocked = running->blocked;
    for (int number = 1; set && number < STANDARD_SIGNALS; number++)
        given |= (uint32_t)sigismember(set, number) << number;
    if (before) sigemptyset(before);
    for (int number = 1; before && number < STANDARD_SIGNALS; number++)
        if (blocked & 1U << number) sigaddset(before, number);
    if (set && how == SIG_SETMASK) blocked = 0;
    running->blocked = how == SIG_UNBLOCK ? blocked & ~given : blocked | given;
    process_handle_signals();
    return 0;
}

WRAP(pthread_sigmask);
int __wrap_pthread_sigmask(int how, const sigset_t *set, sigset_t *before) {
    return (running ? __wrap_sigprocmask : __real_pthread_sigmask)(how, set, before);
}

static void set_alarm(process_t *process, micros_t delay) {
    timeline_set(&process->alarm, delay ? timeline_now() + delay : NEVER);
}

static void ring_alarm(void *context) {
    process_t *process = context;
    set_alarm(process, process->alarm_interval);
    process_signal(process, SIGALRM);
}

static micros_t micros_of(struct timeval time) {
    return time.tv_sec * SECOND + time.tv_usec;
}

/* Computing takes no simulated time, so the timers that count it never fire. */
WRAP(setitimer);
int __wrap_setitimer(__itimer_which_t which, const struct itimerval *timer,
                     struct itimerval *before) {
    if (!running) return __real_setitimer(which, timer, before);
    REQUIRE(!before, "reading an interval timer is not simulated");
    if (which != ITIMER_REAL) return 0;
    running->alarm.fire = ring_alarm;
    running->alarm.context = running;
    running->alarm_interval = micros_of(timer->it_interval);
    set_alarm(running, micros_of(timer->it_value));
    return 0;
}
