/* The robot processes that a command starts for itself, under `disperse-robot --count`. They
 * never outlive this process, even if it is killed. */
#ifndef TOOLS_RUN_NURSERY_H
#define TOOLS_RUN_NURSERY_H

#include "coordinator/server/loop.h"

typedef struct {
    const char *address;
    const char *algorithm_file; /* NULL for a built-in algorithm */
    uint32_t count;
    bool quiet;
} nursery_options;

typedef struct nursery nursery_t;

/* The loop restarts them if they are killed, and fails if they give up. */
nursery_t *nursery_new(loop_t *loop, const nursery_options *options, err_t *err);
/* Starts `count` more, for robots that join a run later. A loop's handler may call it. */
bool nursery_add(nursery_t *nursery, uint32_t count, err_t *err);
/* Returns once every process is gone. */
void nursery_destroy(nursery_t **handle);

/* Whether that would keep a user waiting: a thousand processes take about half a second to die. */
bool nursery_is_large(const nursery_t *nursery);
/* Ends this process first, and the robots right after it. */
_Noreturn void nursery_exit(int exit_status);

#endif
