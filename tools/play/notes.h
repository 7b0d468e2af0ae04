/* What a run or a reader has logged, from the log's channel for front ends (common/log.h). */
#ifndef TOOLS_PLAY_NOTES_H
#define TOOLS_PLAY_NOTES_H

#include "common/error.h"
#include "common/vec.h"

#include <jansson.h>

typedef struct {
    int channel;
    json_t *latest; /* an array of texts */
    err_t failure;  /* empty if there was none */
    VEC(char) unread;
} notes_t;

/* Takes over the descriptor, on which a read must not block. */
void notes_init(notes_t *notes, int channel);
void notes_clear(notes_t *notes);
void notes_read(notes_t *notes);

#endif
