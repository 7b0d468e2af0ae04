/* Turns Ctrl-C, SIGTERM and SIGHUP into a flag, so that a program can end in good order. */
#ifndef COMMON_SIGNALS_H
#define COMMON_SIGNALS_H

#include <stdbool.h>

/* Blocking calls then fail with EINTR. A second signal of one kind ends the process at once. */
void signals_catch(void);
bool signals_caught(void);
/* If a signal was caught, ends the process by it, so that a shell's loop stops too. */
void signals_pass_on(void);

/* For work that loses nothing if it is cut short, and has long stretches that look at no flag. From
 * now until signals_catch, a signal ends the process at once, with status 1. After that, it does so
 * if the process goes on computing for 0.4 s. Waiting does not count, so on a busy machine an
 * ending in good order is never cut short. */
void signals_insist(void);
/* Once the work is over. */
void signals_relent(void);

#endif
