#include "coordinator/server/interventions.h"

#include "common/text.h"
#include "coordinator/server/entrance.h"

#include <inttypes.h>

/* `robots` counts those that the run has by then. */
static bool read_subject(intervention_t *intervention, const char *text, const scenario_t *scenario,
                         uint32_t *robots, err_t *err) {
    const char *node = text_after(text, "inject:"), *robot = text_after(text, "lose:");
    uint64_t id;
    intervention->injects = node != NULL;
    if (node)
        return entrance_check_algorithm(scenario->algorithm, err) &&
               graph_find_node(scenario->graph, node, &intervention->subject, err) &&
               (++*robots <= scenario->graph->node_count ||
                FAIL(err, "the graph is full by then, with %u robots", *robots - 1));
    if (!robot || !text_to_unsigned(robot, &id))
        return FAIL(err, "it takes lose:ROBOT@ROUND or inject:NODE@ROUND");
    intervention->subject = (uint32_t)id;
    return (id && id <= *robots) || FAIL(err, "the robots by then are 1 to %u", *robots);
}

/* A node's name may hold an @ too. */
static bool read_one(intervention_t *intervention, const char *text, const scenario_t *scenario,
                     uint32_t *robots, err_t *err) {
    char *subject = alloc_string(text), *at = strrchr(subject, '@');
    intervention->late = text_after(text, "lose:") && text_ends_with(text, "+");
    if (intervention->late) subject[strlen(subject) - 1] = '\0';
    if (at) *at = '\0';
    bool sound = at && text_to_unsigned(at + 1, &intervention->round) && intervention->round
                     ? read_subject(intervention, subject, scenario, robots, err)
                     : FAIL(err, "it must end in @ROUND, from 1 up");
    free(subject);
    return sound;
}

static bool may_follow(const intervention_t *next, const intervention_t *last) {
    return next->round > last->round || (next->round == last->round && next->late >= last->late);
}

bool interventions_plan(interventions_t *interventions, const scenario_t *scenario, err_t *err) {
    uint32_t robots = scenario->placement.robot_count;
    interventions_clear(interventions);
    for (size_t i = 0; i < scenario->intervention_count; i++) {
        intervention_t next = {0};
        bool sound = read_one(&next, scenario->interventions[i], scenario, &robots, err) &&
                     (!i || may_follow(&next, &interventions->plan.items[i - 1]) ||
                      FAIL(err, "give them in the order of their rounds"));
        if (!sound) return FAIL_IN(err, "--intervene %.80s", scenario->interventions[i]);
        VEC_PUSH(&interventions->plan, next);
    }
    return true;
}

void interventions_clear(interventions_t *interventions) {
    FOR_EACH (text, &interventions->past) free(*text);
    VEC_FREE(&interventions->past);
    VEC_FREE(&interventions->plan);
    *interventions = (interventions_t){0};
}

const intervention_t *interventions_next(const interventions_t *interventions) {
    return interventions->next < interventions->plan.count
               ? &interventions->plan.items[interventions->next]
               : NULL;
}

/* An adversary that leaves only settled robots has begun a round that is not played. What follows
 * counts for the round after, so that a repeat does not put it before that onset. */
uint64_t interventions_coming_round(const world_t *world) {
    return MAX(world->totals.rounds, world->begun) + 1;
}

uint32_t interventions_count_planned(const interventions_t *interventions) {
    uint32_t count = 0;
    for (size_t i = interventions->next; i < interventions->plan.count; i++)
        count += interventions->plan.items[i].injects;
    return count;
}

/* A planned loss of a robot that was lost already leaves no entry. Returns the next of the plan. */
static const intervention_t *pass_over_the_lost(interventions_t *interventions,
                                                const world_t *world) {
    const intervention_t *next;
    while ((next = interventions_next(interventions)) && !next->injects &&
           next->subject <= world->robot_count && !world_has(world, next->subject))
        interventions->next++;
    return next;
}

void interventions_note_injection(interventions_t *interventions, const world_t *world,
                                  const newcomer_t *newcomer) {
    uint64_t round = interventions->injected_before = interventions_coming_round(world);
    name_buffer_t name;
    VEC_PUSH(&interventions->past,
             alloc_printf("inject:%s@%" PRIu64,
                          graph_node_name(world->given_graph, newcomer->node, &name), round));
    const intervention_t *next = pass_over_the_lost(interventions, world);
    if (!next || !next->injects || next->subject != newcomer->node) return;
    /* Where a record does not say, it was the plan's if the plan was due. */
    interventions->next += newcomer->origin ? newcomer->origin == RECORD__INJECTION__ORIGIN__PLAN
                                            : next->round <= round || world_unsettled(world) == 1;
}

void interventions_note_loss(interventions_t *interventions, const world_t *world,
                             disperse_id robot) {
    uint64_t round = interventions_coming_round(world);
    /* A robot enters after an onset only if that round was called off. */
    bool late = world->begun > world->totals.rounds && !world_is_settled(world) &&
                interventions->injected_before != round;
    VEC_PUSH(&interventions->past,
             alloc_printf("lose:%u@%" PRIu64 "%s", robot, round - late, late ? "+" : ""));
    const intervention_t *next = pass_over_the_lost(interventions, world);
    if (next && !next->injects && next->subject == robot) interventions->next++;
}
