/* The end of a round: the robots that stepped leave their crowds and form new ones, and followers
 * go along. The cost is in the steps taken and the crowds moved, never in the size of the swarm. */
#include "coordinator/core/world.h"

#include "common/random.h"
#include "common/text.h"

#include <inttypes.h>

static bool check_outline(const world_t *world, const round_t *round, err_t *err) {
    if (round->number <= world->totals.rounds || round->number == UINT64_MAX)
        return FAIL(err, "round %" PRIu64 " is out of order", round->number);
    if (world->adversaries && round->number != world->totals.rounds + 1)
        return FAIL(err, "the round before %" PRIu64 " is missing", round->number);
    FOR_EACH (turn, &round->turns)
        if (!world_is_active(world, turn->robot))
            return FAIL(err, "round %" PRIu64 ": there is no robot %u%s", round->number,
                        turn->robot, world->adversaries ? " among the active" : "");
    return true;
}

/* Under a scheduler nobody can follow, and a robot that moved must step to forget its entry port.
 */
static bool order_stands(const world_t *world, const turn_t *turn) {
    if (world_is_scheduled(world) && (turn->port || turn->order.follow)) return false;
    return (turn->order.sleep || turn->order.follow) && world_keeps_orders(world);
}

static int compare_robots(const void *a, const void *b) {
    return COMPARE((*(const turn_t *const *)a)->robot, (*(const turn_t *const *)b)->robot);
}

static void index_last_turns(world_t *world, const round_t *round) {
    FOR_EACH (turn, &round->turns) world->last_turn_of.items[turn->robot] = turn;
    world->last_turns.count = 0;
    bool sorted = true;
    disperse_id previous = 0;
    FOR_EACH (turn, &round->turns) {
        if (world->last_turn_of.items[turn->robot] != turn) continue;
        VEC_PUSH(&world->last_turns, turn);
        sorted &= turn->robot > previous;
        previous = turn->robot;
    }
    if (!sorted) VEC_SORT(&world->last_turns, compare_robots);
}

/* By its own turn, or by that of the robot at the head of its chain of followers. */
static disperse_port port_taken_by(const world_t *world, disperse_id robot) {
    for (uint32_t links = 0; world_has(world, robot) && links < world->robot_count; links++) {
        const turn_t *turn = world->last_turn_of.items[robot];
        if (turn) return turn->port;
        robot = world->crowd_of.items[robot]->likeness.order.follow;
    }
    return 0;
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

static void note_move(world_t *world, crowd_t *crowd, node_t from, disperse_port port) {
    crowd->moved_in = world->totals.rounds;
    VEC_PUSH(&world->moves, (move_t){crowd, from, port});
}

static void note_followers_from(world_t *world, node_t node) {
    crowd_t *crowd;
    LIST_FOREACH (crowd, &world->crowds_at[node], on_node) {
        if (crowd->stepping == crowd->count || crowd->moved_in == world->totals.rounds) continue;
        disperse_port port = port_taken_by(world, crowd->likeness.order.follow);
        if (port) note_move(world, crowd, node, port);
    }
}

static likeness_t likeness_after(const world_t *world, const turn_t *turn) {
    likeness_t after = world->crowd_of.items[turn->robot]->likeness;
    after.entry_port = turn->port ? graph_entry_port(world->graph, after.node, turn->port) : 0;
    if (turn->port) after.node = graph_neighbour(world->graph, after.node, turn->port);
    after.status = turn->status;
    after.order = order_stands(world, turn) ? turn->order : (disperse_order){0};
    after.unless_spared = turn->unless_spared;
    if (turn->memory) {
        after.memory = turn->memory;
        after.word_count = turn->word_count;
    }
    return after;
}

static void join_new_crowd(world_t *world, const turn_t *turn) {
    likeness_t after = likeness_after(world, turn);
    crowd_t **table = world->formed_by_hash.items;
    size_t size = world->formed_by_hash.count, slot = likeness_hash(&after) % size;
    while (table[slot] && !likeness_equal(&table[slot]->likeness, &after)) slot = (slot + 1) % size;
    if (!table[slot]) {
        table[slot] = crowd_new(&after);
        VEC_PUSH(&world->formed, table[slot]);
        if (turn->port)
            note_move(world, table[slot], world_node_of(world, turn->robot), turn->port);
    }
    crowd_append(table[slot], turn->robot);
}

static void leave_old_crowd(world_t *world, disperse_id robot) {
    crowd_t *crowd = world->crowd_of.items[robot];
    world->with_status[crowd->likeness.status]--;
    if (crowd->stepping-- < crowd->count) {
        crowd_remove(crowd, robot);
    } else if (--crowd->count == 0) { /* All are leaving, so its ranges need no upkeep. */
        world_remove_crowd(world, crowd);
    }
}

static void carry(world_t *world, const move_t *move) {
    crowd_t *crowd = move->crowd;
    crowd->likeness.node = graph_neighbour(world->graph, move->from, move->port);
    crowd->likeness.entry_port = graph_entry_port(world->graph, move->from, move->port);
    LIST_REMOVE(crowd, on_node);
    LIST_INSERT_HEAD(&world->crowds_at[crowd->likeness.node], crowd, on_node);
}

static void regroup(world_t *world) {
    FOR_EACH (turn, &world->last_turns) world->crowd_of.items[(*turn)->robot]->stepping++;
    FOR_EACH (turn, &world->last_turns)
        if ((*turn)->port) note_followers_from(world, world_node_of(world, (*turn)->robot));
    size_t following = world->moves.count;

    VEC_RESIZE(&world->formed_by_hash, 2 * world->last_turns.count + 1);
    memset(world->formed_by_hash.items, 0, world->formed_by_hash.count * sizeof(crowd_t *));
    FOR_EACH (turn, &world->last_turns) {
        join_new_crowd(world, *turn);
        leave_old_crowd(world, (*turn)->robot);
    }
    FOR_EACH (crowd, &world->formed) {
        world_add_crowd(world, *crowd);
        uint64_t bits = extent_measure(&world->extent, *crowd);
        world->totals.memory_bits = MAX(world->totals.memory_bits, bits);
    }
    for (size_t i = 0; i < following; i++) carry(world, &world->moves.items[i]);
}

static void wake_those_it_meets(world_t *world, const crowd_t *arrival) {
    crowd_t *crowd;
    LIST_FOREACH (crowd, &world->crowds_at[arrival->likeness.node], on_node) {
        bool came_along = crowd->moved_in == arrival->moved_in &&
                          crowd->likeness.entry_port == arrival->likeness.entry_port;
        if (!came_along && crowd_awaits_arrival(crowd, arrival->likeness.entry_port))
            agenda_hasten(world->agenda, crowd, world->totals.rounds + 1);
    }
}

/* An inactive robot that was woken steps at its next chance. */
static void keep_schedule(world_t *world) {
    schedule_count_round(&world->schedule, world->crowd_of.items, world->robot_count);
    FOR_EACH (turn, &world->last_turns)
        if ((*turn)->wake.last)
            world_rouse(world, world_node_of(world, (*turn)->robot), (*turn)->wake);
}

static bool changes_its_robot(const world_t *world, const turn_t *turn) {
    const likeness_t *before = &world->crowd_of.items[turn->robot]->likeness;
    bool still_follows = turn->order.follow && turn->order.follow == before->order.follow;
    return turn->memory || turn->status != before->status || (turn->port && !still_follows);
}

/* The turns of a record do not hold what they said, so the broadcasts tell who spoke. */
static void count_calls(world_t *world, const round_t *round) {
    bool *spoke = world->spoke.items;
    FOR_EACH (broadcast, &round->broadcasts) spoke[broadcast->sender] = true;
    FOR_EACH (turn, &round->turns) {
        bool counts = world->last_turn_of.items[turn->robot] == turn;
        world->calls.idle += !spoke[turn->robot] && !(counts && changes_its_robot(world, turn));
        spoke[turn->robot] = false;
    }
    world->calls.all += round->turns.count;
}

static void commit(world_t *world, const round_t *round) {
    totals_t *totals = &world->totals;
    totals->rounds = round->number;
    totals->steps += world->last_turns.count;
    totals->broadcasts += round->broadcasts.count;
    count_calls(world, round);
    world->formed.count = world->moves.count = world->shown.count = 0;
    if (world_is_scheduled(world)) keep_schedule(world);
    regroup(world);
    FOR_EACH (move, &world->moves) {
        wake_those_it_meets(world, move->crowd);
        totals->moves += move->crowd->count;
        totals->move_hash +=
            move->crowd->weight * (random_mix(random_mix(round->number) + move->port) | 1);
    }
}

bool world_apply(world_t *world, const round_t *round, err_t *err) {
    if (!check_outline(world, round, err)) return false;
    index_last_turns(world, round);
    bool legal = check_turns(world, round->number, err);
    if (legal) commit(world, round);
    FOR_EACH (turn, &round->turns) world->last_turn_of.items[turn->robot] = NULL;
    return legal;
}
