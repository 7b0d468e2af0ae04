#include "common/signals.h"

#include "common/log.h"

#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

enum { GRACE_MICROSECONDS = 400000 };

static volatile sig_atomic_t caught, insisting;

static void end_at_once(int number) {
    (void)number;
    log_last_words("interrupted"); // NOLINT(bugprone-signal-handler): it only calls write.
    _exit(EXIT_NOT_DISPERSED);
}

static void on_signal(int number) {
    if (insisting && !caught)
        setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_usec = GRACE_MICROSECONDS},
                  NULL);
    caught = number;
}

static void handle_with(void (*handler)(int number)) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = (int)SA_RESETHAND}, hangup;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGHUP, NULL, &hangup);
    if (hangup.sa_handler != SIG_IGN) sigaction(SIGHUP, &action, NULL); /* Respect nohup. */
}

void signals_catch(void) {
    handle_with(on_signal);
}

bool signals_caught(void) {
    return caught != 0;
}

void signals_pass_on(void) {
    if (caught) raise(caught); /* SA_RESETHAND has put the default back. */
}

void signals_insist(void) {
    insisting = true;
    signal(SIGVTALRM, end_at_once);
    handle_with(end_at_once);
}

void signals_relent(void) {
    insisting = false;
    signal(SIGVTALRM, SIG_IGN);
}
