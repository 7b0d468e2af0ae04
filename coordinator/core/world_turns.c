#include "coordinator/core/world_turns.h"

#include "common/text.h"

#include <inttypes.h>

static bool can_skip_to(const world_t *world, uint64_t round) {
    uint64_t due = agenda_next_round(world->agenda);
    return !world->adversaries && (!due || due >= round);
}

static bool check_outline(const world_t *world, const round_t *round, err_t *err) {
    if (round->number <= world->totals.rounds || round->number == UINT64_MAX)
        return FAIL(err, "round %" PRIu64 " is out of order", round->number);
    if (round->number != world->totals.rounds + 1 && !can_skip_to(world, round->number))
        return FAIL(err, "a round before %" PRIu64 " is missing", round->number);
    return true;
}

static void sort_last_turns(world_t *world) {
    robots_t *stepped = &world->unsorted;
    VEC_RESIZE(stepped, world->last_turns.count);
    for (size_t i = 0; i < stepped->count; i++)
        stepped->items[i] = world->last_turns.items[i]->robot;
    robots_sort(stepped, &world->sorter);
    world->last_turns.count = stepped->count;
    for (size_t i = 0; i < stepped->count; i++)
        world->last_turns.items[i] = world->last_turn_of.items[stepped->items[i]];
}

static bool index_last_turns(world_t *world, const round_t *round, err_t *err) {
    VEC_RESERVE(&world->last_turns, round->turns.count);
    world->last_turns.count = 0;
    disperse_id previous = 0;
    bool ascending = true;
    FOR_EACH (turn, &round->turns) {
        if (!world_is_active(world, turn->robot))
            return FAIL(err, "round %" PRIu64 ": there is no robot %u%s", round->number,
                        turn->robot, world->adversaries ? " among the active" : "");
        world->last_turn_of.items[turn->robot] = turn;
        world->last_turns.items[world->last_turns.count++] = turn;
        ascending &= turn->robot > previous;
        previous = turn->robot;
    }
    if (!ascending) sort_last_turns(world);
    return true;
}

static node_t destination_of(const world_t *world, disperse_id robot) {
    node_t node = world_node_of(world, robot);
    disperse_port port = port_taken_by(world, robot);
    return port ? graph_neighbour(world->graph, node, port) : node;
}

static bool check_turn(const world_t *world, const turn_t *turn, err_t *err) {
    const likeness_t *before = &world->crowd_of.items[turn->robot]->likeness;
    uint32_t degree = graph_degree(world->graph, before->node);
    if (turn->port > degree)
        return FAIL(err, "it took port %u, and its node has %u port%s", turn->port, degree,
                    plural(degree));
    if ((unsigned)turn->status > DISPERSE_SETTLED)
        return FAIL(err, "there is no status %d", (int)turn->status);
    if (before->status == DISPERSE_SETTLED && (turn->port || turn->status != DISPERSE_SETTLED))
        return FAIL(err, "it had settled for good, and %s",
                    turn->port ? "moved" : "took that back");
    if (turn->status == DISPERSE_SETTLED && turn->order.follow)
        return FAIL(err, "it has settled for good, and cannot follow robot %u", turn->order.follow);
    if (turn->memory && !shape_fits(&world->shape, turn->word_count))
        return FAIL(err, "its memory of %u words is not what the algorithm declares",
                    turn->word_count);
    return true;
}

static bool check_leader(const world_t *world, const turn_t *turn, err_t *err) {
    disperse_id leader = turn->order.follow;
    if (!leader || !order_stands(world, turn)) return true;
    if (leader == turn->robot) return FAIL(err, "it cannot follow itself");
    if (!world_has(world, leader) ||
        destination_of(world, leader) != destination_of(world, turn->robot))
        return FAIL(err, "it cannot follow robot %u, which does not end the round with it", leader);
    return true;
}

static bool check_turns(const world_t *world, uint64_t round, err_t *err) {
    FOR_EACH (turn, &world->last_turns)
        if (!check_turn(world, *turn, err)) return blame(err, round, (*turn)->robot);
    /* Only now is every port known to exist. */
    FOR_EACH (turn, &world->last_turns)
        if (!check_leader(world, *turn, err)) return blame(err, round, (*turn)->robot);
    return true;
}

bool world_admit(world_t *world, const round_t *round, err_t *err) {
    if (!check_outline(world, round, err)) return false;
    if (index_last_turns(world, round, err) && check_turns(world, round->number, err)) return true;
    FOR_EACH (turn, &world->last_turns) world->last_turn_of.items[(*turn)->robot] = NULL;
    return false;
}
