/* Turns Ctrl-C, SIGTERM and SIGHUP into a flag, so that a program can end in good order. */
#ifndef COMMON_SIGNALS_H
#define COMMON_SIGNALS_H

#include <stdbool.h>

/* Blocking calls then fail with EINTR. A second signal of one kind ends the process at once. */
void signals_catch(void);
bool signals_caught(void);
/* If a signal was caught, ends the process by it, so that a shell's loop stops too. */
void signals_pass_on(void);

#endif
