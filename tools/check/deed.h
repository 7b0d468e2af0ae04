/* What one robot did in one round, and how to tell a user that two such accounts differ. */
#ifndef TOOLS_CHECK_DEED_H
#define TOOLS_CHECK_DEED_H

#include "common/codec.h"
#include "coordinator/core/round.h"

typedef struct {
    disperse_port port;
    disperse_status status;
    size_t word_count;
    const disperse_word *memory;
    broadcasts_t said;
    disperse_order order;
    disperse_range wake;
    bool unless_spared;
    disperse_word spares, heeds;
} deed_t;

/* Each follows "it": "takes port 2" and "stays", or "has child = 3" and "has child = 1". */
typedef struct {
    err_t phrase[2];
} contrast_t;

/* Fills in the contrast, with the first difference, only if there is one. */
bool deeds_differ(const Wire__Algorithm *algorithm, const deed_t deeds[2], contrast_t *contrast);

#endif
