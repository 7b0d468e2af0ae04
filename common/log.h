/* Messages and progress, on standard error. Whatever they quote is made inert for terminals, and
 * an invitation is never shown. */
#ifndef COMMON_LOG_H
#define COMMON_LOG_H

#include "common/error.h"

#include <stdint.h>

/* One line, after the program's name. */
__attribute__((format(printf, 1, 2))) void log_note(const char *format, ...);

/* Logs the error and returns `exit_status`. */
int log_failure(const err_t *err, int exit_status);

/* Whether it is time for log_progress: often on a terminal, seldom elsewhere, and never in a
 * program's first second. */
bool log_progress_due(void);
/* A line with a bar, which the next line overwrites on a terminal. */
__attribute__((format(printf, 3, 4))) void log_progress(uint64_t done, uint64_t total,
                                                        const char *format, ...);
void log_progress_clear(void);

#endif
