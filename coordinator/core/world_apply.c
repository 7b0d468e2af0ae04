/* The end of a round: the robots that stepped leave their crowds and form new ones, and followers
 * go along. The cost is in the steps taken and the crowds moved, never in the size of the swarm. */
#include "coordinator/core/world.h"

#include "common/random.h"
#include "common/text.h"

#include <inttypes.h>

enum { FEW_TURNS = 8 };

static bool check_outline(const world_t *world, const round_t *round, err_t *err) {
    if (round->number <= world->totals.rounds || round->number == UINT64_MAX)
        return FAIL(err, "round %" PRIu64 " is out of order", round->number);
    if (world->adversaries && round->number != world->totals.rounds + 1)
        return FAIL(err, "the round before %" PRIu64 " is missing", round->number);
    return true;
}

/* Under a scheduler nobody can follow, and a robot that moved must step to forget its entry port.
 */
static bool order_stands(const world_t *world, const turn_t *turn) {
    if (world_is_scheduled(world) && (turn->port || turn->order.follow)) return false;
    return (turn->order.sleep || turn->order.follow) && world_keeps_orders(world);
}

static void forget_turns(world_t *world) {
    FOR_EACH (turn, &world->last_turns) world->last_turn_of.items[(*turn)->robot] = NULL;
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

/* Fills `last_turn_of`, which take_turn or forget_turns empties again, and `last_turns` by ID. */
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
        crowd->pass = world->pass;
        if (crowd->stepping == crowd->count) continue;
        disperse_port port = port_taken_by(world, crowd->likeness.order.follow);
        if (port) note_move(world, crowd, node, port);
    }
}

static void note_followers(world_t *world) {
    world->pass++;
    FOR_EACH (turn, &world->last_turns) {
        const crowd_t *crowd = world->crowd_of.items[(*turn)->robot];
        if ((*turn)->port && crowd->pass != world->pass)
            note_followers_from(world, crowd->likeness.node);
    }
}

static void put_on_its_node(world_t *world, crowd_t *crowd) {
    LIST_INSERT_HEAD(&world->crowds_at[crowd->likeness.node], crowd, on_node);
}

static void carry(world_t *world, const move_t *move) {
    crowd_t *crowd = move->crowd;
    crowd->likeness.node = graph_neighbour(world->graph, move->from, move->port);
    crowd->likeness.entry_port = graph_entry_port(world->graph, move->from, move->port);
    LIST_REMOVE(crowd, on_node);
    put_on_its_node(world, crowd);
}

static likeness_t likeness_after(const world_t *world, const likeness_t *before,
                                 const turn_t *turn) {
    node_t node = before->node;
    return (likeness_t){.node = turn->port ? graph_neighbour(world->graph, node, turn->port) : node,
                        .entry_port =
                            turn->port ? graph_entry_port(world->graph, node, turn->port) : 0,
                        .status = turn->status,
                        .word_count = turn->memory ? turn->word_count : before->word_count,
                        .memory = turn->memory ? turn->memory : before->memory,
                        .order = order_stands(world, turn) ? turn->order : (disperse_order){0},
                        .unless_spared = turn->unless_spared};
}

/* The place of this round's crowd with that likeness, which is NULL while there is none. In a
 * round of few turns, trying each crowd costs less than a hash. */
static crowd_t **find_formed(const world_t *world, const likeness_t *likeness) {
    crowd_t **table = world->formed_by_hash.items;
    size_t mask = world->formed_by_hash.count - 1;
    size_t slot = world->last_turns.count > FEW_TURNS ? likeness_hash(likeness) & mask : 0;
    while (table[slot] && !likeness_equal(&table[slot]->likeness, likeness))
        slot = (slot + 1) & mask;
    return &table[slot];
}

static void change_crowd(world_t *world, disperse_id robot, crowd_t *old, crowd_t *new) {
    crowd_append(new, robot);
    world->crowd_of.items[robot] = new;
    if (old->stepping-- < old->count) {
        crowd_remove(old, robot);
    } else if (--old->count == 0) { /* All are leaving, so its ranges need no upkeep. */
        world_remove_crowd(world, old);
    }
}

/* Most robots that step are a crowd of their own before and after, and so can keep it. */
static bool can_keep(const crowd_t *crowd, const likeness_t *after) {
    return crowd_lowest(crowd) == crowd_highest(crowd) &&
           after->word_count <= crowd->likeness.word_count;
}

static crowd_t *form_crowd(world_t *world, const turn_t *turn, const likeness_t *after) {
    crowd_t *crowd = world->crowd_of.items[turn->robot];
    node_t from = crowd->likeness.node;
    if (can_keep(crowd, after)) {
        crowd_become(crowd, after);
        if (turn->port) {
            LIST_REMOVE(crowd, on_node);
            put_on_its_node(world, crowd);
        }
    } else {
        crowd_t *old = crowd;
        crowd = crowd_new(after);
        change_crowd(world, turn->robot, old, crowd);
        put_on_its_node(world, crowd);
    }
    if (turn->port) note_move(world, crowd, from, turn->port);
    if (!crowd->memory_bits) crowd->memory_bits = extent_measure(&world->extent, crowd);
    agenda_file(world->agenda, crowd, world->totals.rounds);
    VEC_PUSH(&world->formed, crowd);
    return crowd;
}

/* Returns the robot's new crowd. Neighbouring IDs often do alike, so `likely` is tried first. */
static crowd_t *take_turn(world_t *world, const turn_t *turn, crowd_t *likely) {
    crowd_t *old = world->crowd_of.items[turn->robot];
    world->last_turn_of.items[turn->robot] = NULL;
    world->with_status[old->likeness.status]--;
    world->with_status[turn->status]++;
    likeness_t after = likeness_after(world, &old->likeness, turn);
    crowd_t **formed =
        likely && likeness_equal(&likely->likeness, &after) ? &likely : find_formed(world, &after);
    if (*formed) {
        change_crowd(world, turn->robot, old, *formed);
    } else {
        *formed = form_crowd(world, turn, &after);
    }
    uint64_t bits = disperse_bits(turn->robot) + (*formed)->memory_bits;
    world->totals.memory_bits = MAX(world->totals.memory_bits, bits);
    return *formed;
}

static void regroup(world_t *world) {
    note_followers(world);
    size_t following = world->moves.count;

    size_t slots = (size_t)2 << disperse_bits(world->last_turns.count);
    VEC_RESIZE(&world->formed_by_hash, slots);
    memset(world->formed_by_hash.items, 0, slots * sizeof(crowd_t *));
    crowd_t *latest = NULL;
    FOR_EACH (turn, &world->last_turns) latest = take_turn(world, *turn, latest);
    for (size_t i = 0; i < following; i++) carry(world, &world->moves.items[i]);
}

/* 0 unless it has moved in the latest round. */
static disperse_port port_of_arrival(const world_t *world, const crowd_t *crowd) {
    return crowd->moved_in == world->totals.rounds ? crowd->likeness.entry_port : 0;
}

/* Those who came by a crowd's own port came along with it, and do not wake it. */
static void wake_on_arrivals(world_t *world, node_t node) {
    uint32_t degree = graph_degree(world->graph, node), ports_entered = 0;
    while (world->entered.count <= degree) VEC_PUSH(&world->entered, false);
    bool *entered = world->entered.items;
    crowd_t *crowd;
    LIST_FOREACH (crowd, &world->crowds_at[node], on_node) {
        disperse_port port = port_of_arrival(world, crowd);
        ports_entered += port && !entered[port];
        entered[port] = true;
    }
    LIST_FOREACH (crowd, &world->crowds_at[node], on_node) {
        const disperse_order *order = &crowd->likeness.order;
        if (!order->on_arrival) continue;
        disperse_port own = port_of_arrival(world, crowd), awaited = order->by_port;
        if (awaited ? awaited != own && awaited <= degree && entered[awaited]
                    : ports_entered > (own != 0))
            agenda_hasten(world->agenda, crowd, world->totals.rounds + 1);
    }
    LIST_FOREACH (crowd, &world->crowds_at[node], on_node)
        entered[port_of_arrival(world, crowd)] = false;
}

static void announce_arrivals(world_t *world, node_t node) {
    bool awaited = false;
    crowd_t *crowd;
    LIST_FOREACH (crowd, &world->crowds_at[node], on_node) {
        crowd->pass = world->pass;
        awaited |= crowd->likeness.order.on_arrival;
    }
    if (awaited) wake_on_arrivals(world, node);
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

/* Counts the calls, and the robots that leave each crowd. The turns of a record do not hold what
 * they said, so the broadcasts tell who spoke. */
static void tally_turns(world_t *world, const round_t *round) {
    bool *spoke = world->spoke.items;
    FOR_EACH (broadcast, &round->broadcasts) spoke[broadcast->sender] = true;
    FOR_EACH (turn, &round->turns) {
        bool is_last = world->last_turn_of.items[turn->robot] == turn;
        world->crowd_of.items[turn->robot]->stepping += is_last;
        world->calls.idle += !spoke[turn->robot] && !(is_last && changes_its_robot(world, turn));
        spoke[turn->robot] = false;
    }
    world->calls.all += round->turns.count;
}

static void commit(world_t *world, const round_t *round) {
    totals_t *totals = &world->totals;
    totals->rounds = round->number;
    totals->steps += world->last_turns.count;
    totals->broadcasts += round->broadcasts.count;
    tally_turns(world, round);
    world->formed.count = world->moves.count = 0;
    world->shown_round = 0;
    if (world_is_scheduled(world)) keep_schedule(world);
    regroup(world);
    world->pass++;
    uint64_t of_round = random_mix(round->number);
    FOR_EACH (move, &world->moves) {
        if (move->crowd->pass != world->pass) announce_arrivals(world, move->crowd->likeness.node);
        totals->moves += move->crowd->count;
        totals->move_hash += move->crowd->weight * (random_mix(of_round + move->port) | 1);
    }
}

bool world_apply(world_t *world, const round_t *round, err_t *err) {
    if (!check_outline(world, round, err)) return false;
    if (!index_last_turns(world, round, err) || !check_turns(world, round->number, err)) {
        forget_turns(world);
        return false;
    }
    commit(world, round);
    return true;
}
