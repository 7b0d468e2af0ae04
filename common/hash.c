#include "common/hash.h"

#include <czmq.h>

static hash_t finish(zdigest_t **digest) {
    hash_t hash = {0};
    const char *capitals = zdigest_string(*digest);
    for (size_t i = 0; i + 1 < sizeof hash.text; i++) hash.text[i] = (char)tolower(capitals[i]);
    zdigest_destroy(digest);
    return hash;
}

hash_t hash_of(const void *bytes, size_t size) {
    zdigest_t *digest = zdigest_new();
    zdigest_update(digest, bytes, size);
    return finish(&digest);
}

hash_t hash_of_file(const char *path) {
    FILE *in = fopen(path, "re");
    if (!in) return (hash_t){0};
    zdigest_t *digest = zdigest_new();
    byte block[BUFSIZ];
    for (size_t got; (got = fread(block, 1, sizeof block, in));) zdigest_update(digest, block, got);
    hash_t hash = finish(&digest);
    if (ferror(in)) hash = (hash_t){0};
    fclose(in);
    return hash;
}
