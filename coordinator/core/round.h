/* All that was said and done in one round. */
#ifndef COORDINATOR_CORE_ROUND_H
#define COORDINATOR_CORE_ROUND_H

#include "common/arena.h"
#include "common/error.h"
#include "common/step.h"
#include "common/vec.h"

typedef struct {
    uint64_t number;
    bool shortcuts;                     /* it is the first round, and robots may take them */
    VEC(turn_t) turns;                  /* by wave, then by robot; a robot's last one counts */
    VEC(disperse_broadcast) broadcasts; /* by addressee, everyone first; then by sender */
    VEC(disperse_word) topics; /* of those to everyone, ascending; 0 for one that has none */
    arena_t arena;             /* what the turns point to */
    size_t turns_since_full;
} round_t;

typedef struct {
    const disperse_broadcast *items;
    size_t count;
} broadcasts_t;

void round_reset(round_t *round, uint64_t number);
void round_clear(round_t *round);

/* Fills `broadcasts` and `topics` with what the turns said. */
void round_gather_broadcasts(round_t *round);

/* Whether a broadcast to everyone concerns those who listen to this topic, or with 0 to any. */
bool round_has_topic(const round_t *round, disperse_word topic);
/* Its place in `topics`, or NULL. */
const disperse_word *round_find_topic(const round_t *round, disperse_word topic);

/* Those addressed to one robot, or with 0 those to everyone. */
broadcasts_t round_broadcasts_to(const round_t *round, disperse_id to);
/* Both kinds, in the order in which the robot hears them. It may use `scratch`. */
broadcasts_t round_heard_by(const round_t *round, disperse_id robot, arena_t *scratch);

/* Whether the model and the algorithm's own list of messages allow it. */
bool broadcast_check(const disperse_broadcast *broadcast, const shape_t *shape,
                     uint32_t robot_count, err_t *err);

/* Puts "round 7: robot 3: " before the text, and returns false. */
bool blame(err_t *err, uint64_t round, disperse_id robot);

#endif
