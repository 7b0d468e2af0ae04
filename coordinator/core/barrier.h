/* The logic of a round: whom to ask, and when the round is over. No I/O, no clock.
 *
 * A round is a series of waves. Wave 0 asks the robots that are due; later waves ask those that
 * hear a broadcast or are woken. Sleepers that wave 1 might have spared hear in wave 2. An engine
 * carries a wave's requests to the robots, by any means and in any order, and brings their turns
 * back. */
#ifndef COORDINATOR_CORE_BARRIER_H
#define COORDINATOR_CORE_BARRIER_H

#include "coordinator/adversary/adversary.h"

typedef struct barrier barrier_t;

typedef struct engine {
    /* Returns once the barrier has an answer from every robot of the wave, or fails the run. */
    bool (*ask)(struct engine *engine, barrier_t *barrier, err_t *err);
} engine_t;

typedef struct {
    uint64_t round;
    uint32_t number;
    const disperse_id *robots; /* ascending */
    size_t count, unanswered;
} wave_t;

/* With `wake_all`, every robot is due in every round, whatever its order. */
barrier_t *barrier_new(world_t *world, bool wake_all);
void barrier_destroy(barrier_t **handle);

/* Takes over the world's adversary. No round is skipped from then on, as it may act in any. */
void barrier_face(barrier_t *barrier, adversary_t *adversary);
/* Is shown each onset before it happens. False fails the round. */
typedef bool onset_listener(void *context, const onset_t *onset, err_t *err);
void barrier_listen(barrier_t *barrier, onset_listener *listener, void *context);

/* Lets the adversary act before the next round, if it has not yet. barrier_play starts with this.
 */
bool barrier_begin(barrier_t *barrier, uint64_t last_round, err_t *err);

/* Plays the next round in which a robot is due, and applies it to the world. Fails if that round
 * would come after `last_round` or never, or if a robot breaks a rule; the round may then be tried
 * again. It plays none if the adversary first takes away all who were not settled. */
bool barrier_play(barrier_t *barrier, engine_t *engine, uint64_t last_round, err_t *err);

/* The round in play, or just played. Its broadcasts are complete from wave 1 on. */
const round_t *barrier_round(const barrier_t *barrier);

/* For engines. */
const wave_t *barrier_wave(const barrier_t *barrier);
bool barrier_awaits(const barrier_t *barrier, disperse_id robot);
/* The request is in scratch space, which the next call reuses. */
request_t *barrier_request(barrier_t *barrier, disperse_id robot);
/* The same, with the view of world_look_split. */
request_t *barrier_request_split(barrier_t *barrier, disperse_id robot);
/* Copies the turn of an awaited robot. Fails if it said what it may not. */
bool barrier_answer(barrier_t *barrier, disperse_id robot, const turn_t *turn, err_t *err);

#endif
