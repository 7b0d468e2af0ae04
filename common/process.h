/* Child processes, and the system's limits on them. */
#ifndef COMMON_PROCESS_H
#define COMMON_PROCESS_H

#include "common/error.h"

#include <stdint.h>
#include <sys/types.h>

/* fork(), but the child gets `death_signal` when this process ends, however it ends. */
pid_t process_fork_tied(int death_signal);

/* For a program that will fork many times; call it first in main(). It starts the program again
 * with every library's symbols bound, which each child would otherwise look up for itself. */
void process_bind_symbols(char **argv);

/* A path relative to the running program's folder, to free. */
char *process_path_beside(const char *name);

/* These raise this process's limits where it may, and otherwise fail with the remedy. */
bool process_make_room_for_robots(uint64_t count, err_t *err);
bool process_make_room_for_connections(uint64_t count, err_t *err);

/* Fails, with the remedy, if this process can open no more files. */
bool process_check_files_left(err_t *err);
/* libzmq aborts when an ipc socket cannot accept for lack of a file. This turns that into the same
 * message, and exit status 2. */
void process_explain_file_aborts(void);

#endif
