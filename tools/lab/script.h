/* The adversary of one case, in a form that can be made smaller. Each of its three parts is an
 * option's text, or a list of mishaps, or neither. */
#ifndef TOOLS_LAB_SCRIPT_H
#define TOOLS_LAB_SCRIPT_H

#include "common/random.h"
#include "coordinator/adversary/adversary.h"

typedef enum { PART_LOSSES, PART_SCHEDULER, PART_CHANGES, PARTS } part_t;

/* In one round, a robot is lost or is inactive, or an edge is cut. */
typedef struct {
    part_t part;
    uint32_t subject, other; /* a robot, or the two ends of the edge */
    uint64_t round;
} mishap_t;

/* A zeroed one is calm. */
typedef struct {
    const char *texts[PARTS]; /* it does not own them */
    VEC(mishap_t) mishaps;
} script_t;

/* Some of these kinds (DISPERSE_LOSSES and the like), at least one, each in a random form. */
script_t script_draw(uint32_t kinds, random_t *random);
script_t script_copy(const script_t *script);

/* The options that play it. Free them with script_free_spec. */
adversary_spec script_spec(const script_t *script);
void script_free_spec(adversary_spec *spec);

/* Adds what one part of the onset is about to do to the world. False if mishaps cannot say it. */
bool script_note(script_t *script, part_t part, const world_t *world, const onset_t *onset);

/* Drops the robot's mishaps, and moves the IDs above it down by one. */
void script_drop_robot(script_t *script, disperse_id robot);
void script_drop_mishap(script_t *script, size_t index);

#endif
