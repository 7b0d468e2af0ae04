/* Takes the place of robot/supervisor.c, as a coroutine cannot fork. */
#include "robot/supervisor.h"

#include "robot/leaving.h"
#include "tests/simulation/kernel/process.h"
#include "tests/simulation/kernel/wrap.h"

typedef struct {
    int (*work)(const void *context);
    const void *context;
} job_t;

static int work_on(void *context) {
    const job_t *job = context;
    return job->work(job->context);
}

static int let_children_leave(process_t **children, uint32_t count) {
    micros_t deadline = timeline_now() + (SECONDS_TO_LEAVE + 1) * SECOND;
    for (uint32_t i = 0; i < count; i++) process_signal(children[i], SIGTERM);
    for (uint32_t i = 0; i < count; i++) process_join(children[i], deadline);
    return SUPERVISOR_INTERRUPTED;
}

WRAP(supervise);
int __wrap_supervise(uint32_t count, int (*work)(const void *context), const void *context) {
    job_t job = {work, context};
    process_t **children = NEW_ARRAY(process_t *, count);
    running->blocked = 1U << SIGINT | 1U << SIGTERM;
    for (; !running->pending; process_wait(NEVER)) {
        for (process_t **child = children; child < children + count; child++) {
            if (*child && !(*child)->ended) continue;
            if (*child && (*child)->exit_status < KILLED_BY) return (*child)->exit_status;
            *child = process_fork("robot", work_on, &job);
        }
    }
    return let_children_leave(children, count);
}
