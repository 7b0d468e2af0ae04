#include "coordinator/record/ending.h"

#include "coordinator/record/framing.h"
#include "proto/record.pb-c.h"

#include <string.h>

/* Room for a result whose reason is escaped in every byte. */
enum { TAIL_BYTES = 5 * sizeof(err_t) };

/* The last entry is the one whose head says that it reaches the end, with both checksums right. */
static bytes_t find_last_entry(const uint8_t *tail, size_t size) {
    entry_head_t head;
    for (uint32_t length = 1; length + sizeof head <= size; length++) {
        const uint8_t *body = tail + size - length;
        memcpy(&head, body - sizeof head, sizeof head);
        if (le32toh(head.length) == length && head.checksum == checksum_of(body, length) &&
            head.length_checksum == checksum_of(&head.length, sizeof head.length))
            return (bytes_t){body, length};
    }
    return (bytes_t){tail, 0};
}

record_ending record_ending_of(const char *path) {
    FILE *in = fopen(path, "re");
    if (!in) return ENDING_NONE;
    uint8_t tail[TAIL_BYTES];
    (void)fseek(in, -(long)sizeof tail, SEEK_END); /* A shorter file is read from its start. */
    size_t size = fread(tail, 1, sizeof tail, in);
    fclose(in);

    arena_t arena = {0};
    const Record__Entry *entry =
        codec_unpack(&arena, &record__entry__descriptor, find_last_entry(tail, size));
    record_ending ending = ENDING_NONE;
    if (entry && entry->body_case == RECORD__ENTRY__BODY_RESULT) {
        ending = entry->result->open ? ENDING_OPEN : ENDING_FINAL;
        if (!entry->result->dispersed) ending = ENDING_STOPPED;
    }
    arena_clear(&arena);
    return ending;
}
