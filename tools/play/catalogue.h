/* All that a page may choose from. It names these, and never a path. */
#ifndef TOOLS_PLAY_CATALOGUE_H
#define TOOLS_PLAY_CATALOGUE_H

#include "common/codec.h"
#include "tools/engine/program.h"

#include <jansson.h>

typedef struct {
    char *name;
    const char *source; /* what --algorithm takes */
    program_t *program;
} offer_t;

typedef struct {
    char *name; /* the file's, without a folder */
    void *bytes;
    size_t size;
} upload_t;

enum { MOST_UPLOADS = 8 };

typedef struct {
    VEC(offer_t) algorithms;
    upload_t uploads[MOST_UPLOADS]; /* the newest first */
} catalogue_t;

/* The built-in algorithms, and those of --algorithm. Clear it even if this fails. */
bool catalogue_load(catalogue_t *catalogue, const cli_args *args, err_t *err);
void catalogue_clear(catalogue_t *catalogue);

json_t *catalogue_json(const catalogue_t *catalogue);

/* Keeps a copy in memory, in place of the oldest or of one with that name. */
bool catalogue_add_upload(catalogue_t *catalogue, const char *name, bytes_t content, err_t *err);

/* NULL if there is none. */
const offer_t *catalogue_algorithm(const catalogue_t *catalogue, const char *name);
const upload_t *catalogue_upload(const catalogue_t *catalogue, const char *name);

#endif
