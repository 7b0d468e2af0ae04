/* From a file as someone saved it to clean text: UTF-8, with "\n" at line ends and no NUL. */
#ifndef COORDINATOR_GRAPH_TEXT_INPUT_H
#define COORDINATOR_GRAPH_TEXT_INPUT_H

#include "common/error.h"
#include "common/vec.h"

typedef VEC(char) bytes_t;

typedef struct {
    const char *name;     /* for notes */
    const char *encoding; /* NULL to tell it from the content */
    bool quiet;
} input_t;

/* Reads a file, or standard input for "-". */
bool input_read(const char *path, bytes_t *bytes, err_t *err);

/* Unzips and decodes the bytes, and frees them. Returns text to free. */
char *input_decode(const input_t *input, bytes_t *bytes, err_t *err);

/* The last step of that: plain line ends, plain spaces, and accents joined to their letters. */
void input_normalise(char *text);

/* Tells the user how something in the file was taken. */
__attribute__((format(printf, 2, 3))) void input_note(const input_t *input, const char *format,
                                                      ...);

/* Replaces gzipped bytes with what they hold; refuses other archives. */
bool input_unpack(bytes_t *bytes, err_t *err);

/* Appends a Unicode character in UTF-8. */
void bytes_put_character(bytes_t *bytes, unsigned character);

#endif
