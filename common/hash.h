/* Fingerprints (SHA-1), which tell copies and settings that differ by accident. They are no defence
 * against anyone. */
#ifndef COMMON_HASH_H
#define COMMON_HASH_H

#include <stddef.h>

typedef struct {
    char text[41]; /* in hexadecimal */
} hash_t;

hash_t hash_of(const void *bytes, size_t size);
/* Its text is empty if the file cannot be read. */
hash_t hash_of_file(const char *path);

#endif
