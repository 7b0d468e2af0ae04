/* Messages and progress, on standard error. Whatever they quote is made inert for terminals, and
 * an invitation is never shown.
 *
 * With `--log json`, or DISPERSE_LOG=json, each line there is an object with the `type` and `text`
 * below, and `time`, `level` and `program`.
 *
 * A front end that starts a program may name an open descriptor, above 2, in DISPERSE_LOG_FD. The
 * messages then go there and not to standard error, which is left to what algorithms print:
 *
 *     {"type":"note","text":"using the largest of 2 components: 5 of 6 nodes"}
 *     {"type":"progress","text":"3 of 40 runs","done":3,"total":40}
 *     {"type":"failure","text":"roads.csv: line 7: a quote is not closed"}
 *
 * The program's forks write there too. Other programs that it starts inherit neither the variable
 * nor the descriptor. A program whose front end has gone ends at its next message. */
#ifndef COMMON_LOG_H
#define COMMON_LOG_H

#include "common/error.h"

#include <stdint.h>

#define LOG_CHANNEL_VARIABLE "DISPERSE_LOG_FD"

#define LOG_FORMAT_VARIABLE "DISPERSE_LOG"

/* `format` is text or json. It holds for the programs that this one starts, too. */
void log_set_format(const char *format);

/* From now on the messages go to this descriptor as JSON lines, or with -1 to standard error.
 * Returns the one before. */
int log_divert(int descriptor);

/* One line, after the program's name. */
__attribute__((format(printf, 1, 2))) void log_note(const char *format, ...);

/* The same, at the level of an error. To a front end it is still a note, as a result follows. */
void log_error(const char *text);

/* Logs the error that ends the program, and returns `exit_status`. */
int log_failure(const err_t *err, int exit_status);

/* An error that needs no escapes, on standard error. It takes no memory and no lock, so a signal's
 * handler may call it. */
void log_last_words(const char *text);

/* Whether it is time for log_progress: often for a terminal or a front end, seldom elsewhere, and
 * never in a program's first second. */
bool log_progress_due(void);
/* A line with a bar, which the next line overwrites on a terminal. */
__attribute__((format(printf, 3, 4))) void log_progress(uint64_t done, uint64_t total,
                                                        const char *format, ...);
void log_progress_clear(void);

#endif
