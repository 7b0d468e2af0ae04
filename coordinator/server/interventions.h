/* Interventions: the losses and injections that an operator makes between rounds. A run keeps those
 * that have happened, in the words of --intervene, and carries out those that --intervene plans by
 * the same code. So the first repeat the run when they are given as the second. No I/O, no clock.
 */
#ifndef COORDINATOR_SERVER_INTERVENTIONS_H
#define COORDINATOR_SERVER_INTERVENTIONS_H

#include "coordinator/record/entry.h"

typedef struct {
    bool injects;
    uint32_t subject; /* the node, or else the robot that is lost */
    uint64_t round;   /* the one that it comes before */
    bool late; /* a loss after that round's adversary has acted, as in a round that stalled */
} intervention_t;

/* Zeroed, it is empty. */
typedef struct {
    VEC(intervention_t) plan;
    size_t next; /* in the plan */
    VEC(char *) past;
    uint64_t injected_before; /* the round of the latest injection */
} interventions_t;

/* Reads the scenario's interventions as the plan. Fails for one that could never happen. */
bool interventions_plan(interventions_t *interventions, const scenario_t *scenario, err_t *err);
void interventions_clear(interventions_t *interventions);

/* The next of the plan, or NULL. */
const intervention_t *interventions_next(const interventions_t *interventions);
/* The round that an intervention would come before, if it happened now. */
uint64_t interventions_coming_round(const world_t *world);
/* How many injections the plan still has. */
uint32_t interventions_count_planned(const interventions_t *interventions);

/* These add one to the past, and strike it from the plan if it is from there. Call the first just
 * after the injection, and the second just before the loss. */
void interventions_note_injection(interventions_t *interventions, const world_t *world,
                                  const newcomer_t *newcomer);
void interventions_note_loss(interventions_t *interventions, const world_t *world,
                             disperse_id robot);

#endif
