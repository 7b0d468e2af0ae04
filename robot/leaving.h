/* Ctrl-C and SIGTERM in a robot process, which hands its robot over before it ends. */
#ifndef ROBOT_LEAVING_H
#define ROBOT_LEAVING_H

#include <stdbool.h>

/* A coordinator that is suspended, or of an earlier release, never lets a process go. */
enum { SECONDS_TO_LEAVE = 3 };

/* From now on either signal interrupts any wait, and ends the process SECONDS_TO_LEAVE later. */
void leaving_catch_signals(void);
bool leaving_is_asked(void);
/* If it is asked, ends the process by that signal, as its parent expects. */
void leaving_finish(void);

#endif
