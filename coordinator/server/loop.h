/* The coordinator's event loop: one thread, and a handful of sockets. */
#ifndef COORDINATOR_SERVER_LOOP_H
#define COORDINATOR_SERVER_LOOP_H

#include "common/poller.h"

/* Called when there is something to read. It must not block, and takes at most LOOP_FAIR_SHARE
 * messages, so that a flood on one socket cannot starve the rest. False ends the run. */
typedef bool loop_handler(void *context, err_t *err);
enum { LOOP_FAIR_SHARE = 256 };

typedef struct {
    loop_handler *handle;
    void *context;
    bool ticks; /* it is called by the clock */
} loop_reader_t;

/* A zeroed loop is empty. What it watches must last as long as it is run. */
typedef struct {
    size_t count;
    source_t sources[POLLER_MOST_SOURCES];
    loop_reader_t readers[POLLER_MOST_SOURCES];
    double next_tick;
} loop_t;

void loop_watch_socket(loop_t *loop, zsock_t *socket, loop_handler *handle, void *context);
void loop_watch_file(loop_t *loop, int file, loop_handler *handle, void *context);
/* About four times a second, whatever the loop is being run for. */
void loop_watch_time(loop_t *loop, loop_handler *handle, void *context);

/* Call it after sending on a watched socket outside that socket's handler. */
void loop_stir(loop_t *loop, const zsock_t *socket);

/* Waits for an event, the deadline or a signal, and handles what came. Fails if a handler does, or
 * if the user has interrupted the program. */
bool loop_turn(loop_t *loop, double deadline, err_t *err);

#endif
