/* Where every robot is, what it remembers, and what order it has left. No I/O, no clock.
 *
 *   crowd_of[robot] --> crowd <-- crowds_at[node]     a list for each node
 *                         ^------ agenda              alarms and topics
 *
 * Others read these fields and never write them. */
#ifndef COORDINATOR_CORE_WORLD_H
#define COORDINATOR_CORE_WORLD_H

#include "coordinator/core/agenda.h"
#include "coordinator/core/extent.h"
#include "coordinator/core/onset.h"
#include "coordinator/core/round.h"
#include "coordinator/core/schedule.h"

typedef struct {
    uint64_t rounds, moves, broadcasts, steps, memory_bits;
    uint64_t move_hash; /* a sum over all moves, so a crowd adds its robots' moves at once */
} totals_t;

/* How often the algorithm ran: once for each step, and again if a later wave repeats the step. A
 * call is idle if it says nothing, and is either repeated or leaves its robot as no call would
 * have: with the same memory and status, and staying or still following the same robot. */
typedef struct {
    uint64_t all, idle;
    bool known; /* false in a world that was rebuilt from a snapshot */
} calls_t;

typedef struct {
    crowd_t *crowd;
    node_t from;
    disperse_port port;
} move_t;

typedef struct {
    const graph_t *graph;       /* as it is now */
    const graph_t *given_graph; /* the same, unless an adversary changes it; it has the names */
    shape_t shape;
    disperse_size known;  /* what robots are told: 0 where the algorithm does not know it */
    uint64_t seed;        /* of the coins */
    uint32_t robot_count; /* the lost included */
    uint32_t with_status[DISPERSE_SETTLED + 1]; /* how many living robots have each */
    bool forgoes_shortcuts; /* on request, or for robots of an earlier release; from round 1 */
    totals_t totals;
    calls_t calls;
    extent_t extent;
    VEC(crowd_t *) crowd_of; /* by ID; NULL for a lost robot */
    crowd_list_t *crowds_at; /* by node */
    agenda_t *agenda;

    uint32_t adversaries; /* DISPERSE_LOSSES and the like; 0 in a calm run */
    uint64_t begun;       /* the round of the latest onset */
    uint32_t lost_count;
    schedule_t schedule;
    graph_t *changed_graph; /* `graph`, where the world owns it */

    /* The turns that count, of a round that is admitted: by ID, and in a list that ascends. */
    VEC(const turn_t *) last_turn_of, last_turns;

    /* What the last round did, until the world next changes. */
    VEC(crowd_t *) formed; /* the crowds of the robots that stepped */
    VEC(move_t) moves;     /* of those, and of their followers */

    /* A pass makes views, finds followers or wakes sleepers, and deals with a node once however
     * many robots there ask for it. It leaves its number in the node's crowds. */
    uint64_t pass;
    uint64_t shown_round; /* whose views the pass makes; 0 once the world has changed */
    bool shown_split;
    arena_t scenes; /* what those views point to */

    /* Scratch space. */
    request_t request;
    uint8_t *stepper_marks; /* by node */
    VEC(bool) spoke;        /* by ID */
    VEC(bool) entered;      /* by port */
    VEC(uint32_t) formed_by_hash;
    robots_t unsorted;
    sorter_t sorter;
} world_t;

/* The graph must outlive the world. Robot i starts on start[i - 1], with zeroed memory. */
world_t *world_new(const graph_t *graph, shape_t shape, uint32_t robot_count, const node_t *start);
void world_destroy(world_t **handle);

/* Gives the robots their coins, and as much of `size` as the algorithm knows. */
void world_brief(world_t *world, const disperse_size *size, uint64_t seed);

/* Adds a robot that takes its first step in the next round. Returns its ID. */
disperse_id world_inject(world_t *world, node_t node);

/* For an onset that is not trusted. */
bool world_check_onset(const world_t *world, const onset_t *onset, err_t *err);
/* Makes it happen, and takes over its graph. */
void world_begin(world_t *world, onset_t *onset);

/* What the robot sees in a `round` that is still to come, with nothing heard yet. The next look
 * reuses the request. What it points to holds until the world changes, or is looked at in another
 * round or way. */
request_t *world_look(world_t *world, disperse_id robot, uint64_t round);
/* The same, but cheaper: while orders are kept, alike crowds are not joined (common/view.h). It is
 * for the built-in algorithms, which the tests show to read nothing from the split. */
request_t *world_look_split(world_t *world, disperse_id robot, uint64_t round);

/* Checks a round that need not be trusted: its number, and every robot's last turn. On failure
 * nothing has changed. On success the world may only be looked at, until the round is committed. */
bool world_admit(world_t *world, const round_t *round, err_t *err);
/* Makes all moves of the admitted round at once, followers' too. */
void world_commit(world_t *world, const round_t *round);
/* Admits the round, and commits it. */
bool world_apply(world_t *world, const round_t *round, err_t *err);

/* Whether there is such a robot, and it is not lost. */
static inline bool world_has(const world_t *world, disperse_id robot) {
    return robot <= world->robot_count && world->crowd_of.items[robot];
}

static inline bool world_is_scheduled(const world_t *world) {
    return world->adversaries & DISPERSE_SCHEDULER;
}

/* Whether it may step in the coming round. */
static inline bool world_is_active(const world_t *world, disperse_id robot) {
    return world_is_scheduled(world) ? schedule_is_active(&world->schedule, robot)
                                     : world_has(world, robot);
}

/* Orders are promises about a calm world, and about the adversaries that the algorithm survives. In
 * a graph that changes, no promise can be kept. */
static inline bool world_keeps_orders(const world_t *world) {
    return !(world->adversaries & (DISPERSE_CHANGES | ~world->shape.survives));
}

static inline bool world_allows_shortcuts(const world_t *world) {
    return world_keeps_orders(world) && !world->forgoes_shortcuts;
}

static inline void world_forgo_shortcuts(world_t *world) {
    world->forgoes_shortcuts = true;
}

static inline uint64_t world_epochs(const world_t *world) {
    return world_is_scheduled(world) ? world->schedule.epochs : world->totals.rounds;
}

/* The last round that a limit on epochs allows, as far as is known by now. */
static inline uint64_t world_last_round(const world_t *world, uint64_t most_epochs) {
    if (!world_is_scheduled(world)) return most_epochs;
    return world->schedule.epochs > most_epochs ? world->totals.rounds : INT64_MAX;
}

/* As robots see it in the round after `last_round`. Under a scheduler an entry port lasts until the
 * robot's next step. */
static inline disperse_crowd world_show(const world_t *world, const crowd_t *crowd,
                                        uint64_t last_round) {
    return crowd_show(crowd, &world->shape,
                      world_is_scheduled(world) ? crowd->moved_in : last_round);
}

static inline node_t world_node_of(const world_t *world, disperse_id robot) {
    return world->crowd_of.items[robot]->likeness.node;
}

/* The robots that the end waits for. Where the algorithm ends at rest, being placed is enough. */
static inline uint32_t world_unsettled(const world_t *world) {
    return world->with_status[DISPERSE_ROAMING] +
           (world->shape.ends_at_rest ? 0 : world->with_status[DISPERSE_PLACED]);
}

static inline bool world_is_settled(const world_t *world) {
    return !world_unsettled(world);
}

/* Fails if two robots share a node. */
bool world_check_dispersed(const world_t *world, err_t *err);

typedef struct {
    char text[17];
} digest_t;

digest_t totals_digest(const totals_t *totals);

/* For building a world crowd by crowd: make it blank, and give every robot one crowd. */
world_t *world_new_blank(const graph_t *graph, shape_t shape, uint32_t robot_count);
/* Takes over a full crowd that gave its order in the last round. */
void world_add_crowd(world_t *world, crowd_t *crowd);

/* For the world's own files. */
void world_remove_crowd(world_t *world, crowd_t *crowd);
/* Makes the node's crowds that may hold one of these IDs due, until they step. */
void world_rouse(world_t *world, node_t node, disperse_range robots);

#endif
