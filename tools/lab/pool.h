/* Spreads numbered jobs over worker processes, and hands their results on in order. A job that
 * kills its worker fails alone. */
#ifndef TOOLS_LAB_POOL_H
#define TOOLS_LAB_POOL_H

#include "common/error.h"

#include <stddef.h>
#include <stdint.h>

enum { POOL_MOST_WORKERS = 4096 };

/* What passes between the processes. The pool frees those that it is given. */
typedef struct {
    void *data;
    size_t size;
} parcel_t;

typedef struct {
    uint64_t job_count;
    uint32_t worker_count;
    /* In a worker, which is a fork of this process. */
    parcel_t (*work)(void *context, uint64_t job, parcel_t input);
    /* The rest are called in this process. This gives the result of a job whose worker died. */
    parcel_t (*stand_in)(void *context, uint64_t job, const err_t *cause);
    /* If it fails, the pool stops. */
    bool (*deliver)(void *context, uint64_t job, parcel_t result, err_t *err);
    void *context;

    /* The rest are optional. */
    parcel_t (*input)(void *context, uint64_t job);
    /* A job starts only once the job this far before it has been delivered. */
    uint32_t window;
    /* Is called ten times a second or more. If it returns false, the pool stops with success. */
    bool (*go_on)(void *context, uint64_t finished);
} pool_options;

bool pool_run(const pool_options *options, err_t *err);

/* How many processors this process may use. */
uint32_t pool_processor_count(void);

#endif
