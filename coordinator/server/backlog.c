#include "coordinator/server/backlog.h"

/* What an entry costs beyond its bytes: its place in the list, and malloc's share. */
enum { ENTRY_OVERHEAD = 48 };

static void forget_oldest(backlog_t *backlog) {
    bytes_t oldest = backlog_entry(backlog, backlog->first++);
    backlog->bytes -= oldest.size + ENTRY_OVERHEAD;
    free((void *)oldest.data);

    size_t held = (size_t)(backlog->end - backlog->first),
           forgotten = backlog->entries.count - held;
    if (forgotten <= held) return;
    memmove(backlog->entries.items, backlog->entries.items + forgotten, held * sizeof(bytes_t));
    backlog->entries.count = held;
}

void backlog_add(backlog_t *backlog, bytes_t entry) {
    entry.data = alloc_copy(entry.data, entry.size, 1);
    if (!backlog->header.data) {
        backlog->header = entry;
        return;
    }
    VEC_PUSH(&backlog->entries, entry);
    backlog->end++;
    backlog->bytes += entry.size + ENTRY_OVERHEAD;
    while (backlog->bytes > backlog->most_bytes && backlog->end - backlog->first > 1)
        forget_oldest(backlog);
}

void backlog_clear(backlog_t *backlog) {
    for (uint64_t number = backlog->first; number < backlog->end; number++)
        free((void *)backlog_entry(backlog, number).data);
    free((void *)backlog->header.data);
    VEC_FREE(&backlog->entries);
    *backlog = (backlog_t){0};
}
