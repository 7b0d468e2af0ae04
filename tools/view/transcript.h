/* The record of a live run that the page offers. Where the coordinator's own is out of reach, it is
 * a copy of the entries that the viewer has read, in a file with no name under $TMPDIR.
 *
 * The copy is always a true record of the run's beginning. It stops where the viewer missed
 * rounds, at a limit, or when the disk is full, and then says so. */
#ifndef TOOLS_VIEW_TRANSCRIPT_H
#define TOOLS_VIEW_TRANSCRIPT_H

#include "common/codec.h"

enum { MOST_TRANSCRIPT_BYTES = 256 << 20 };

/* Zero it. */
typedef struct {
    const char *original; /* set it to the path of the coordinator's record, and none is copied */
    int copy;             /* open if it has a size */
    uint64_t size;        /* of its whole entries */
    uint64_t rounds;      /* that they reach */
    err_t why_short;      /* empty while it keeps up */
} transcript_t;

void transcript_clear(transcript_t *transcript);

/* Before a run's header. A download of the run before goes on undisturbed. */
void transcript_restart(transcript_t *transcript);
/* `rounds` is how many have been played, with this entry. */
void transcript_add(transcript_t *transcript, bytes_t entry, uint64_t rounds);
/* Keeps no more of this run. */
void transcript_stop(transcript_t *transcript, const char *why);

/* Whether there is a record that is worth having. */
bool transcript_exists(const transcript_t *transcript);
/* A descriptor to close, whose first *size bytes are the record; or -1. */
int transcript_open(const transcript_t *transcript, uint64_t *size);

#endif
