/* A folder of numbered records, run-1.rec, run-2.rec and so on, for a coordinator that something
 * restarts with one command: Compose, systemd or a shell's loop.
 *
 * From a run's start until it has dispersed, a hidden file in the folder holds its number, its
 * settings and how many robots joined. That is how the next start knows whether to carry on. */
#ifndef TOOLS_RUN_SERIES_H
#define TOOLS_RUN_SERIES_H

#include "common/error.h"
#include "common/hash.h"

#include <stdint.h>

typedef struct {
    const char *folder; /* NULL: the run is in no series */
    hash_t settings;
    uint64_t number; /* of the last record, and after series_advance of the next */
    char *record;    /* its path */
    bool unfinished; /* it had these settings, and has not dispersed */
    uint64_t joined; /* how many robots came to it, if that set its size */
} series_t;

/* Makes the folder if need be, and finds the last record. */
bool series_open(series_t *series, const char *folder, hash_t settings, err_t *err);
void series_clear(series_t *series);

/* Goes on to the next record, unless the last is still empty. */
void series_advance(series_t *series);

/* The next start with the same settings is to carry this record on; or it is not. */
bool series_mark_unfinished(const series_t *series, uint32_t joined, err_t *err);
void series_mark_finished(const series_t *series);

#endif
