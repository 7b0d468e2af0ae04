/* The end of a round: the robots that stepped leave their crowds and form new ones, and followers
 * go along. The cost is in the steps taken and the crowds moved, never in the size of the swarm. */
#include "common/random.h"
#include "coordinator/core/world_turns.h"

enum { FEW_TURNS = 8, FEW_MOVES = 8 };

static void note_move(world_t *world, crowd_t *crowd, node_t from, disperse_port port) {
    crowd->moved_in = world->totals.rounds;
    VEC_PUSH(&world->moves, (move_t){crowd, from, port});
}

/* Followers that fell in at different times would stay apart, and lengthen every view. So one joins
 * a like crowd that is leaving its node, if that is among the first few from `first_move` on. */
static bool join_alike(world_t *world, size_t first_move, crowd_t *crowd) {
    if (crowd->stepping) return false;
    for (size_t i = first_move; i < MIN(world->moves.count, first_move + FEW_MOVES); i++) {
        move_t *move = &world->moves.items[i];
        if (move->crowd->stepping || !likeness_equal(&move->crowd->likeness, &crowd->likeness))
            continue;
        crowd_t *smaller = crowd;
        if (crowd->count > move->crowd->count) {
            smaller = move->crowd;
            move->crowd = crowd;
            crowd->moved_in = world->totals.rounds;
        }
        crowd_absorb(move->crowd, smaller);
        FOR_EACH_ROBOT (robot, smaller) world->crowd_of.items[robot] = move->crowd;
        world_remove_crowd(world, smaller);
        return true;
    }
    return false;
}

static void note_followers_from(world_t *world, node_t node) {
    size_t first_move = world->moves.count;
    for (crowd_t *crowd = LIST_FIRST(&world->crowds_at[node]), *next; crowd; crowd = next) {
        next = LIST_NEXT(crowd, on_node);
        crowd->pass = world->pass;
        if (crowd->stepping == crowd->count) continue;
        disperse_port port = port_taken_by(world, crowd->likeness.order.follow);
        if (port && !join_alike(world, first_move, crowd)) note_move(world, crowd, node, port);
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

/* The slot of this round's crowd with that likeness. It holds 1 + the crowd's index in `formed`, or
 * 0 while there is none. In a round of few turns, trying each crowd costs less than a hash. */
static uint32_t *find_formed(const world_t *world, const likeness_t *likeness) {
    uint32_t *table = world->formed_by_hash.items;
    size_t mask = world->formed_by_hash.count - 1;
    size_t slot = world->last_turns.count > FEW_TURNS ? likeness_hash(likeness) & mask : 0;
    while (table[slot] &&
           !likeness_equal(&world->formed.items[table[slot] - 1]->likeness, likeness))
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
        crowd->memory_bits = extent_measure_change(&world->extent, crowd, after);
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

/* Robots can end a round alike only if they began it on one node. A node's mark is twice the round,
 * plus 1 from its second stepper on; one that is left over from long ago only costs a search. */
static void mark_stepper(world_t *world, node_t node) {
    uint8_t first = (uint8_t)(2 * world->totals.rounds), *mark = &world->stepper_marks[node];
    *mark = (uint8_t)(first + (*mark >> 1 == first >> 1));
}

static bool steps_alone(const world_t *world, node_t node) {
    return world->stepper_marks[node] % 2 == 0;
}

/* Returns the robot's new crowd. Neighbouring IDs often do alike, so `likely` is tried first. */
static crowd_t *join_or_form(world_t *world, const turn_t *turn, crowd_t *likely) {
    crowd_t *old = world->crowd_of.items[turn->robot], *crowd = likely;
    likeness_t after = likeness_after(world, &old->likeness, turn);
    if (steps_alone(world, old->likeness.node)) return form_crowd(world, turn, &after);
    if (!likely || !likeness_equal(&likely->likeness, &after)) {
        uint32_t *slot = find_formed(world, &after);
        if (!*slot) {
            *slot = (uint32_t)world->formed.count + 1;
            return form_crowd(world, turn, &after);
        }
        crowd = world->formed.items[*slot - 1];
    }
    change_crowd(world, turn->robot, old, crowd);
    return crowd;
}

static void take_turns(world_t *world) {
    size_t slots = (size_t)2 << disperse_bits(world->last_turns.count);
    VEC_RESIZE(&world->formed_by_hash, slots);
    memset(world->formed_by_hash.items, 0, slots * sizeof *world->formed_by_hash.items);
    crowd_t *crowd = NULL;
    FOR_EACH (turn, &world->last_turns) {
        disperse_id robot = (*turn)->robot;
        world->last_turn_of.items[robot] = NULL;
        world->with_status[world->crowd_of.items[robot]->likeness.status]--;
        world->with_status[(*turn)->status]++;
        crowd = join_or_form(world, *turn, crowd);
        uint64_t bits = disperse_bits(robot) + crowd->memory_bits;
        world->totals.memory_bits = MAX(world->totals.memory_bits, bits);
    }
}

static void regroup(world_t *world) {
    note_followers(world);
    size_t following = world->moves.count;
    take_turns(world);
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
        crowd_t *crowd = world->crowd_of.items[turn->robot];
        crowd->stepping += is_last;
        mark_stepper(world, crowd->likeness.node);
        world->calls.idle += !spoke[turn->robot] && !(is_last && changes_its_robot(world, turn));
        spoke[turn->robot] = false;
    }
    world->calls.all += round->turns.count;
}

void world_commit(world_t *world, const round_t *round) {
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
    if (!world_admit(world, round, err)) return false;
    world_commit(world, round);
    return true;
}
