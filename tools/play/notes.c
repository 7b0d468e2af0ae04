#include "tools/play/notes.h"

#include <unistd.h>

enum { MOST_NOTES = 8 };

void notes_init(notes_t *notes, int channel) {
    *notes = (notes_t){channel, json_array()};
}

void notes_clear(notes_t *notes) {
    if (notes->channel >= 0) close(notes->channel);
    json_decref(notes->latest);
    VEC_FREE(&notes->unread);
}

static void take_line(notes_t *notes, const char *line, size_t length) {
    json_t *message = json_loadb(line, length, 0, NULL);
    const char *type = "", *text = "";
    json_unpack(message, "{ss ss}", "type", &type, "text", &text);
    if (strcmp(type, "failure") == 0) err_set(&notes->failure, "%s", text);
    if (strcmp(type, "note") == 0) json_array_append_new(notes->latest, json_string(text));
    if (json_array_size(notes->latest) > MOST_NOTES) json_array_remove(notes->latest, 0);
    json_decref(message);
}

void notes_read(notes_t *notes) {
    char block[1 << 12];
    for (ssize_t got; (got = read(notes->channel, block, sizeof block)) > 0;) {
        for (const char *at = block; at < block + got; at++) {
            VEC_PUSH(&notes->unread, *at);
            if (*at != '\n') continue;
            take_line(notes, notes->unread.items, notes->unread.count);
            notes->unread.count = 0;
        }
    }
}
