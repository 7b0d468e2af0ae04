/* Spreads numbered jobs over worker processes, and hands their results on in order. A job that
 * kills its worker fails alone. */
#ifndef TOOLS_LAB_POOL_H
#define TOOLS_LAB_POOL_H

#include "common/error.h"

#include <stdint.h>

typedef struct {
    uint64_t job_count;
    uint32_t worker_count;
    /* In a worker. A result is text, which the pool frees. */
    char *(*work)(void *context, uint64_t job);
    /* The rest are called in this process. This gives the result of a job whose worker died. */
    char *(*stand_in)(void *context, uint64_t job, const err_t *cause);
    /* If it fails, the pool stops. */
    bool (*deliver)(void *context, uint64_t job, const char *result, err_t *err);
    void *context;
} pool_options;

/* Shows progress on standard error. */
bool pool_run(const pool_options *options, err_t *err);

/* How many processors this process may use. */
uint32_t pool_processor_count(void);

#endif
