#include "tools/view/tape.h"

#include "common/keys.h"

void tape_init(tape_t *tape) {
    *tape = (tape_t){PTHREAD_MUTEX_INITIALIZER};
    /* At random, so that a page left open notices a new server on the old port. */
    secret_draw(&tape->edition, sizeof tape->edition);
}

void tape_clear(tape_t *tape) {
    VEC_FREE(&tape->bytes);
    pthread_mutex_destroy(&tape->lock);
}

void tape_append(tape_t *tape, chunk_type type, const void *body, size_t size) {
    pthread_mutex_lock(&tape->lock);
    if (type == CHUNK_HEADER) {
        tape->bytes.count = 0;
        tape->edition++;
    }
    put(&tape->bytes, type);
    put_sized(&tape->bytes, body, size);
    pthread_mutex_unlock(&tape->lock);
}

void tape_append_json(tape_t *tape, chunk_type type, json_t *value) {
    char *text = json_dumps(value, JSON_COMPACT | JSON_REAL_PRECISION(8));
    tape_append(tape, type, text, strlen(text));
    free(text);
    json_decref(value);
}

buffer_t tape_copy(tape_t *tape, uint64_t *edition, uint64_t offset, size_t most, bool *has_more) {
    buffer_t copy = {0};
    pthread_mutex_lock(&tape->lock);
    if (*edition != tape->edition) offset = 0;
    *edition = tape->edition;
    if (offset < tape->bytes.count)
        VEC_APPEND(&copy, tape->bytes.items + offset, MIN(most, tape->bytes.count - offset));
    *has_more = offset + copy.count < tape->bytes.count;
    pthread_mutex_unlock(&tape->lock);
    return copy;
}
