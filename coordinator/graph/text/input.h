/* From a file as someone saved it to clean text: UTF-8, with "\n" at line ends and no NUL. */
#ifndef COORDINATOR_GRAPH_TEXT_INPUT_H
#define COORDINATOR_GRAPH_TEXT_INPUT_H

#include "common/error.h"
#include "common/vec.h"

#include <stdint.h>

enum { INPUT_CHUNK = 1 << 14 };

typedef VEC(char) bytes_t;

typedef struct {
    const char *name;     /* for notes */
    const char *encoding; /* NULL to tell it from the content */
    const char *member;   /* the file to take from an archive; NULL to tell it from the names */
    uint64_t byte_limit;  /* if not 0, a lower one than the usual */
    bool quiet;
} input_t;

/* Reads a file, or standard input for "-". */
bool input_read(const char *path, bytes_t *bytes, err_t *err);

/* Makes room for more bytes, unless they pass the limit on a file's size or on memory. */
bool input_reserve(const input_t *input, bytes_t *bytes, uint64_t more, err_t *err);
bool input_append(const input_t *input, bytes_t *bytes, const void *data, size_t size, err_t *err);

/* Replaces compressed bytes with what they hold, and an archive with one file of it, whose name is
 * then in *member, to free even on failure. */
bool input_unpack(const input_t *input, bytes_t *bytes, char **member, err_t *err);

/* Decodes unpacked bytes, and frees them. Returns text to free. */
char *input_decode(const input_t *input, bytes_t *bytes, err_t *err);

/* Makes line ends plain, and drops byte-order marks. */
void input_even_lines(char *text);
/* Makes spaces plain, and joins accents to their letters. Returns whether anything changed. */
bool input_normalise(char *text);
/* False if that is sure to change nothing. */
bool input_may_be_uneven(const char *text);

/* Tells the user how something in the file was taken. */
__attribute__((format(printf, 2, 3))) void input_note(const input_t *input, const char *format,
                                                      ...);

/* Appends a Unicode character in UTF-8. */
void bytes_put_character(bytes_t *bytes, unsigned character);

#endif
