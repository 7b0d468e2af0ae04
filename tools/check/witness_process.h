/* The process of a witness. For an algorithm in Python it is robot/python/disperse/witness.py, and
 * for one in C `disperse check` once more. It loads the algorithm, and leaves all steps to a fork.
 * If that fork dies, so does the process. */
#ifndef TOOLS_CHECK_WITNESS_PROCESS_H
#define TOOLS_CHECK_WITNESS_PROCESS_H

#include "common/codec.h"
#include "common/vec.h"

/* The kinds of frame; see tools/engine/child.h. */
enum {
    FRAME_STEPS = 'R',   /* to the fork: a batch of direct Steps */
    FRAME_RENEW = 'N',   /* make way for a new fork */
    FRAME_READY = 'D',   /* from the fork, when it is new */
    FRAME_ACTIONS = 'S', /* a batch with the Actions of the next steps, one or more */
    FRAME_FAILURE = 'F' /* in place of those two: why loading failed, or how the next step cheats */
};

typedef struct {
    const char *source; /* what --algorithm takes */
    double timeout;     /* for a step, in seconds; 0 is none */
} witness_options;

/* For child_start, with witness_options. */
void witness_process_exec(int socket, void *context);

/* Returns at once, unless witness_process_exec started this process. */
void witness_process_serve_if_one(const witness_options *options);

#endif
