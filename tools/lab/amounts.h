/* The lists that --sizes and --robots take: "8,16", "10..100+10", "16..1024x2", "50%", "all". */
#ifndef TOOLS_LAB_AMOUNTS_H
#define TOOLS_LAB_AMOUNTS_H

#include "common/error.h"
#include "common/vec.h"

#include <stdint.h>

typedef struct {
    uint32_t value;
    bool percent; /* "all" is 100% */
} amount_t;

typedef VEC(amount_t) amounts_t;

/* Appends what the list names. */
bool amounts_parse(amounts_t *amounts, const char *list, bool allow_percent, err_t *err);

/* A share is rounded down, and is at least 1. */
uint32_t amount_of(amount_t amount, uint32_t whole);

/* A generator with the size put in for each N, and for each multiple like 3N, to free; NULL if the
 * source is no generator or has no N. */
char *source_with_size(const char *source, uint32_t size);

#endif
