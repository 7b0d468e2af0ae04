/* The cases that a search may try, and its ways to draw one and to step from one to the next. */
#ifndef TOOLS_LAB_SPACE_H
#define TOOLS_LAB_SPACE_H

#include "common/random.h"
#include "tools/lab/candidate.h"

/* The parts of a case. Each has its edits in the table in space.c. */
typedef enum { VARY_EDGES = 1, VARY_PORTS = 2, VARY_START = 4, VARY_SEED = 8 } aspect_t;

typedef struct {
    unsigned varies;                     /* aspects; VARY_EDGES needs VARY_PORTS */
    candidate_t given;                   /* the node count, the seed, and what does not vary */
    uint32_t fewest_robots, most_robots; /* if the start varies */
    bool trees_only, rooted_only;
} space_t;

/* A case from scratch. */
void space_draw(const space_t *space, random_t *random, candidate_t *candidate);

/* Makes a few small changes, and stays in the space. */
void space_step(const space_t *space, random_t *random, candidate_t *candidate);

#endif
