/* Where a run's entries come from: a record file, or a live coordinator. */
#ifndef COORDINATOR_RECORD_FEED_H
#define COORDINATOR_RECORD_FEED_H

#include "common/cli.h"
#include "common/codec.h"
#include "proto/record.pb-c.h"

typedef enum {
    FEED_ENTRY,
    FEED_IDLE, /* live only: nothing came before the deadline, or a signal came */
    FEED_END,  /* if asked again, a live feed waits for the next coordinator at its address */
    FEED_FAILED
} feed_status;

typedef struct feed {
    /* The entry holds until the next call. */
    feed_status (*next)(struct feed *feed, double deadline, bytes_t *entry, err_t *err);
    /* Adds where the latest entry came from. */
    void (*locate)(const struct feed *feed, err_t *err);
    void (*destroy)(struct feed *feed);
    bool growing;  /* of a file: when it was opened, a run was still writing it */
    bool quiet;    /* set for a coordinator that is the reader's child: no notes, and no absence */
    err_t absence; /* of a live feed: why it has no coordinator, or empty */
    /* Of a live feed: the latest, until the next call. NULL while there is no run, and from a
     * coordinator that cannot be steered. */
    const Record__Status *status;
    bool missed_the_end; /* with FEED_END: its coordinator went while the reader was stalled */
    bool wants_roster;   /* set it, and a live feed asks about twice a second */
    const Record__Roster *roster; /* the latest, until the next call; NULL if none has come */
} feed_t;

/* "-" is standard input. A torn last entry is dropped, with a note. */
feed_t *feed_from_file(const char *path, err_t *err);
/* Takes over `in`. `name` is for messages. */
feed_t *feed_from_stream(FILE *in, const char *name, err_t *err);
/* For a file: the bytes up to the end of the latest whole entry. */
uint64_t feed_file_offset(const feed_t *feed);

/* By client_options. Waits for a coordinator that is not there yet, or has gone, with a note. */
feed_t *feed_from_coordinator(const cli_args *args, err_t *err);

static inline void feed_destroy(feed_t **feed) {
    if (*feed) (*feed)->destroy(*feed);
    *feed = NULL;
}

#endif
