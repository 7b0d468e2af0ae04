/* A child process that answers requests over a socket pair, and never outlives its parent.
 *
 * A frame is a byte for its kind, its size in four little-endian bytes, and that many bytes. */
#ifndef TOOLS_ENGINE_CHILD_H
#define TOOLS_ENGINE_CHILD_H

#include "common/codec.h"
#include "common/vec.h"

#include <sys/types.h>

typedef struct {
    pid_t pid; /* 0 while there is none */
    pid_t parent;
    int socket;
} child_t;

typedef struct {
    char kind;
    bytes_t body; /* a zero byte follows it, so text is a string */
} frame_t;

typedef enum { FRAME_CAME, FRAME_LATE, FRAME_HUNG_UP } frame_status;

/* The child runs `serve` with its end of the pair. What it prints goes to standard error. */
bool child_start(child_t *child, void (*serve)(int socket, void *context), void *context,
                 err_t *err);
/* False in a fork of the process that started it, which must start its own. */
bool child_is_running(const child_t *child);
void child_stop(child_t *child);
/* Stops a child that has hung up, and says how it ended. */
void child_autopsy(child_t *child, err_t *cause);

bool frame_send(int socket, char kind, const void *body, size_t size);
/* Waits for `seconds`, or with 0 for ever, but not past a signal that signals_catch caught. */
frame_status frame_receive(int socket, double seconds, arena_t *arena, frame_t *frame);

/* Messages, each after its size in a native 32-bit word. */
typedef VEC(uint8_t) batch_t;
void batch_add(batch_t *batch, bytes_t message);
/* Takes the first message off a batch's bytes. False if there is none. */
bool batch_take(bytes_t *batch, bytes_t *message);

#endif
