/* Keeps a number of robot processes running. */
#ifndef ROBOT_SUPERVISOR_H
#define ROBOT_SUPERVISOR_H

#include <signal.h>
#include <stdint.h>

/* Forks `count` processes that each return from `work` with an exit status, and starts another for
 * each that is killed. When one exits, the swarm is done with all of them: the rest are ended, and
 * its status is returned. None outlives the caller, even if that is killed.
 *
 * The caller must not have made a socket. Then a fork needs no exec, and robots share their pages.
 */
int supervise(uint32_t count, int (*work)(const void *context), const void *context);
enum { SUPERVISOR_INTERRUPTED = -1 }; /* in place of a status, after Ctrl-C or SIGTERM */

/* Those two are passed on to the processes, which hand their robots over. This one kills them, for
 * a parent whose run is over. */
enum { SUPERVISOR_DISMISSED = SIGUSR2 };
/* The same, for a parent that is ending. The robots die a moment later, so that thousands of
 * them do not keep the parent's last steps, and its shell, from the cores. */
enum { SUPERVISOR_ORPHANED = SIGUSR1, SUPERVISOR_HEAD_START_MICROSECONDS = 100000 };

/* Logs a line, unless it is the last one that this process or a sibling logged. */
__attribute__((format(printf, 1, 2))) void note_once(const char *format, ...);
void error_once(const char *text);

#endif
