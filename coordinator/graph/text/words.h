/* What a field of a file looks like. */
#ifndef COORDINATOR_GRAPH_TEXT_WORDS_H
#define COORDINATOR_GRAPH_TEXT_WORDS_H

#include <stdbool.h>
#include <stddef.h>

/* Digits, any number of them, perhaps after a minus. */
bool word_is_integer(const char *word);
/* Compares two of those by value, and then by spelling. */
int word_compare_integers(const char *a, const char *b);

/* A finite number, with a decimal point or comma. */
bool word_to_number(const char *word, double *number);

typedef struct {
    char text[40];
} word_t;

/* An integer that was saved as a real number: "12.0", "1e+05". */
bool word_to_whole(const char *word, word_t *digits);

/* A column's name without case, spaces and punctuation: "From Node" is "fromnode". */
word_t word_key(const char *word);
/* Whether the word is in a list like "a b c", in either case. */
bool word_in(const char *word, const char *list);
/* The same for the word's key. */
bool word_key_in(const char *word, const char *list);

#endif
