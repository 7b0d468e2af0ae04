/* What the three parts of an adversary share. Each part has a zeroed form that does nothing. */
#ifndef COORDINATOR_ADVERSARY_PARTS_H
#define COORDINATOR_ADVERSARY_PARTS_H

#include "common/random.h"
#include "coordinator/adversary/adversary.h"

/* One item of a given list such as "5@4,2@9-12": something, in the rounds first..last. */
typedef struct {
    uint32_t subject; /* a robot, or an arc of the graph */
    uint64_t first, last;
} spell_t;

typedef VEC(spell_t) spells_t;

typedef bool subject_reader(const void *context, const char *text, uint32_t *subject, err_t *err);
/* Its context is the highest ID, a uint32_t. */
subject_reader spells_read_robot;

bool spells_read(spells_t *spells, const char *list, subject_reader *read, const void *context,
                 err_t *err);

static inline bool spell_covers(const spell_t *spell, uint64_t round) {
    return spell->first <= round && round <= spell->last;
}

/* One part's draws in one round; round 0 is for what it decides once. */
static inline random_t draws_of(uint64_t seed, random_stream stream, uint64_t round) {
    return (random_t){random_mix(random_seeded(seed, stream).state + random_mix(round))};
}

typedef bool robot_test(const world_t *world, disperse_id robot, const void *context);
/* A living robot that passes the test, which may be NULL, each as likely. 0 if there is none. */
disperse_id pick_robot(const world_t *world, random_t *random, robot_test *passes,
                       const void *context);

typedef struct {
    enum { LOSSES_GIVEN, LOSSES_RANDOM, LOSSES_NASTY } form;
    spells_t given;
    VEC(uint32_t) milestones; /* otherwise: one for each loss, ascending */
} losses_t;

bool losses_read(losses_t *losses, const char *text, uint32_t robots, uint32_t highest_id,
                 uint64_t seed, err_t *err);
void losses_plan(const losses_t *losses, uint64_t seed, const world_t *world, onset_t *onset);

typedef struct {
    enum {
        SCHEDULER_NONE,
        SCHEDULER_COIN,
        SCHEDULER_ONE,
        SCHEDULER_STARVE,
        SCHEDULER_NASTY,
        SCHEDULER_SKIP
    } form;
    spells_t skips;
} scheduler_t;

bool scheduler_read(scheduler_t *scheduler, const char *text, uint32_t highest_id, err_t *err);
/* The onset has its losses by now. */
void scheduler_plan(const scheduler_t *scheduler, uint64_t seed, const world_t *world,
                    onset_t *onset);

typedef struct {
    enum { CHANGES_NONE, CHANGES_CUT, CHANGES_REWIRE, CHANGES_NASTY, CHANGES_GIVEN } form;
    spells_t cuts;
} changes_t;

bool changes_read(changes_t *changes, const char *text, const graph_t *graph, err_t *err);
/* The onset has its losses by now. */
void changes_plan(const changes_t *changes, uint64_t seed, const world_t *world, onset_t *onset);

/* A robot_test whose context is an onset. */
robot_test survives_onset;

#endif
