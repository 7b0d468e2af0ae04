/* Small tools for text that users wrote. */
#ifndef COMMON_TEXT_H
#define COMMON_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Parses decimal digits and nothing else. False on overflow. */
bool text_to_unsigned(const char *text, uint64_t *value);

/* What follows `prefix` in `text`, or NULL if `text` does not start with it. */
const char *text_after(const char *text, const char *prefix);
bool text_ends_with(const char *text, const char *suffix);

/* The length of the well-formed UTF-8 character that `text` starts with, or 0. */
size_t text_character_length(const char *text);

/* Writes `text` so that a terminal shows it and never obeys it: control characters and bytes that
 * are not UTF-8 become \xNN. */
void text_write_inert(FILE *out, const char *text);
/* The same as a string, to free. It is valid UTF-8. */
char *text_inert(const char *text);

/* Two lower-case digits for each byte, and a final zero. */
void text_write_hex(char *text, const uint8_t *bytes, size_t count);

/* The words of a list like "a b c". Word `index` is not terminated: it has *length bytes. */
size_t text_word_count(const char *words);
const char *text_word(const char *words, uint64_t index, int *length);

/* Finds the nearest of some names to a mistyped one: start with {.typed = ...}, offer each name,
 * and read `best`, which stays NULL if none is close. */
typedef struct {
    const char *typed, *best;
    size_t distance;
} suggestion_t;

void suggestion_offer(suggestion_t *suggestion, const char *name);

/* "s" unless count is 1. */
static inline const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

#endif
