/* Calls a user's C code in this process, and survives its crashes and endless loops. A call costs
 * no system call. It takes over SIGALRM, and is for one thread. */
#ifndef TOOLS_ENGINE_GUARD_H
#define TOOLS_ENGINE_GUARD_H

#include "common/error.h"

/* Fails if `call` fails or crashes, or lasts over `seconds` unless that is 0. What it prints goes
 * to standard error. */
bool guard_call(bool (*call)(void *context, err_t *err), void *context, double seconds, err_t *err);

/* The error for a call that has lasted this long, or has been interrupted. Returns false. */
bool guard_fail_as_hung(double seconds, err_t *err);

#endif
