/* The latest entries of a run, kept for observers who are behind. No I/O. */
#ifndef COORDINATOR_SERVER_BACKLOG_H
#define COORDINATOR_SERVER_BACKLOG_H

#include "common/codec.h"
#include "common/vec.h"

typedef struct {
    size_t most_bytes; /* older entries are forgotten beyond this; the newest never is */
    bytes_t header;
    uint64_t first, end; /* the numbers of the entries that it holds */
    size_t bytes;
    VEC(bytes_t) entries; /* the last is number end - 1 */
} backlog_t;

/* Copies the entry. The first one is the header, which has no number. */
void backlog_add(backlog_t *backlog, bytes_t entry);
void backlog_clear(backlog_t *backlog);

static inline bytes_t backlog_entry(const backlog_t *backlog, uint64_t number) {
    return backlog->entries.items[backlog->entries.count - (backlog->end - number)];
}

#endif
