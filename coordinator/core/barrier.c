#include "coordinator/core/barrier.h"

#include "common/text.h"

#include <inttypes.h>

struct barrier {
    world_t *world;
    bool wake_all;
    adversary_t *adversary; /* NULL in a calm run */
    onset_t onset;
    onset_listener *listener;
    void *listener_context;
    round_t round;
    wave_t wave;
    bool spoken;              /* in this round */
    size_t first_turn;        /* where the wave's turns start; one with robot 0 is still awaited */
    robots_t asked;           /* in this wave; while it is being planned, the candidates */
    VEC(uint32_t) turn_after; /* by robot: 1 + the index of its latest turn in this round, or 0 */
    const disperse_word *kept_memory; /* the latest in the round's arena, or NULL */
    uint32_t kept_words;
    sorter_t sorter;
    arena_t scratch;
};

barrier_t *barrier_new(world_t *world, bool wake_all) {
    barrier_t *barrier = NEW(barrier_t);
    barrier->world = world;
    barrier->wake_all = wake_all;
    return barrier;
}

void barrier_destroy(barrier_t **handle) {
    barrier_t *barrier = *handle;
    if (!barrier) return;
    adversary_destroy(&barrier->adversary);
    onset_clear(&barrier->onset);
    round_clear(&barrier->round);
    VEC_FREE(&barrier->asked);
    VEC_FREE(&barrier->turn_after);
    sorter_clear(&barrier->sorter);
    arena_clear(&barrier->scratch);
    free(barrier);
    *handle = NULL;
}

void barrier_face(barrier_t *barrier, adversary_t *adversary) {
    barrier->adversary = adversary;
}

void barrier_listen(barrier_t *barrier, onset_listener *listener, void *context) {
    barrier->listener = listener;
    barrier->listener_context = context;
}

const round_t *barrier_round(const barrier_t *barrier) {
    return &barrier->round;
}

const wave_t *barrier_wave(const barrier_t *barrier) {
    return &barrier->wave;
}

bool barrier_awaits(const barrier_t *barrier, disperse_id robot) {
    size_t after = robot < barrier->turn_after.count ? barrier->turn_after.items[robot] : 0;
    return after && !barrier->round.turns.items[after - 1].robot;
}

static request_t *with_hearing(barrier_t *barrier, request_t *request) {
    request->wave = barrier->wave.number;
    if (!barrier->round.broadcasts.count) return request;
    arena_reset(&barrier->scratch);
    broadcasts_t heard = round_heard_by(&barrier->round, request->view.id, &barrier->scratch);
    request->view.heard = heard.items;
    request->view.heard_count = heard.count;
    return request;
}

request_t *barrier_request(barrier_t *barrier, disperse_id robot) {
    return with_hearing(barrier, world_look(barrier->world, robot, barrier->round.number));
}

request_t *barrier_request_split(barrier_t *barrier, disperse_id robot) {
    return with_hearing(barrier, world_look_split(barrier->world, robot, barrier->round.number));
}

static bool keep_speech(barrier_t *barrier, turn_t *turn, err_t *err) {
    if (turn->wave) return FAIL(err, "it spoke after the round's broadcasts were heard");
    if (turn->said_count > MAX_BROADCASTS_PER_TURN)
        return FAIL(err, "it made more than %d broadcasts at once", MAX_BROADCASTS_PER_TURN);
    disperse_broadcast *said =
        arena_copy(&barrier->round.arena, turn->said, turn->said_count, sizeof *said);
    turn->said = said;
    turn->heeds = 0; /* Without a hearer there would be no wave 1, and so no wave 2. */
    barrier->spoken = true;
    for (uint32_t i = 0; i < turn->said_count; i++) {
        said[i].sender = turn->robot;
        if (!broadcast_check(&said[i], &barrier->world->shape, barrier->world->robot_count, err))
            return false;
    }
    return true;
}

/* The robots of a crowd mostly answer alike, one after another, and can share a copy. */
static const disperse_word *keep_memory(barrier_t *barrier, const turn_t *turn) {
    size_t bytes = turn->word_count * sizeof *turn->memory;
    if (!barrier->kept_memory || barrier->kept_words != turn->word_count ||
        memcmp(barrier->kept_memory, turn->memory, bytes) != 0) {
        barrier->kept_memory = arena_copy(&barrier->round.arena, turn->memory, bytes, 1);
        barrier->kept_words = turn->word_count;
    }
    return barrier->kept_memory;
}

bool barrier_answer(barrier_t *barrier, disperse_id robot, const turn_t *turn, err_t *err) {
    round_t *round = &barrier->round;
    turn_t *kept = &round->turns.items[barrier->turn_after.items[robot] - 1];
    *kept = *turn;
    kept->robot = robot;
    kept->wave = barrier->wave.number;
    if (turn->memory) kept->memory = keep_memory(barrier, turn);
    barrier->wave.unanswered--;
    return !turn->said_count || keep_speech(barrier, kept, err) || blame(err, round->number, robot);
}

/* Makes a wave of the candidates that are active, each once. False if there are none. */
static bool open_wave(barrier_t *barrier, uint32_t number) {
    robots_t *asked = &barrier->asked;
    if (!asked->count) return false;
    robots_sort(asked, &barrier->sorter);
    round_t *round = &barrier->round;
    barrier->first_turn = round->turns.count;
    VEC_RESERVE(&round->turns, round->turns.count + asked->count);
    size_t count = 0;
    FOR_EACH (robot, asked) {
        if (barrier->adversary && !world_is_active(barrier->world, *robot)) {
            barrier->turn_after.items[*robot] = 0;
            continue;
        }
        asked->items[count++] = *robot;
        round->turns.items[round->turns.count++].robot = 0;
        barrier->turn_after.items[*robot] = (uint32_t)round->turns.count;
    }
    barrier->wave = (wave_t){barrier->round.number, number, asked->items, count, count};
    asked->count = 0;
    return count > 0;
}

/* A turn of wave 0 was made without hearing, and is void if there was something for it to hear. */
static bool stands(const barrier_t *barrier, const turn_t *turn) {
    const round_t *round = &barrier->round;
    if (turn->wave || !round->broadcasts.count) return true;
    bool keeps_promises = !barrier->wake_all && world_keeps_orders(barrier->world);
    return !round_has_topic(round, keeps_promises ? turn->heeds : 0) &&
           !round_broadcasts_to(round, turn->robot).count;
}

static void add_hearers(barrier_t *barrier) {
    const round_t *round = &barrier->round;
    agenda_list_woken(barrier->world->agenda, round, &barrier->asked);
    FOR_EACH (broadcast, &round->broadcasts)
        if (broadcast->to) VEC_PUSH(&barrier->asked, broadcast->to);
    if (!round->topics.count) return;
    FOR_EACH (turn, &round->turns)
        if (!stands(barrier, turn)) VEC_PUSH(&barrier->asked, turn->robot);
}

/* After wave 1: the sleepers that it could have spared, and did not. */
static void add_unspared(barrier_t *barrier) {
    round_t *round = &barrier->round;
    if (!round->topics.count || !round->topics.items[0]) return;
    bool *spared = NEW_ARRAY(bool, round->topics.count);
    for (size_t i = barrier->first_turn; i < round->turns.count; i++) {
        disperse_word spares = round->turns.items[i].spares;
        const disperse_word *topic = spares ? round_find_topic(round, spares) : NULL;
        if (topic) spared[topic - round->topics.items] = true;
    }
    robots_t *asked = &barrier->asked;
    for (size_t i = 0; i < round->topics.count; i++)
        if (!spared[i])
            agenda_list_listeners(barrier->world->agenda, round->topics.items[i], true, asked);
    free(spared);
    size_t count = 0;
    FOR_EACH (robot, asked)
        if (!barrier->turn_after.items[*robot]) asked->items[count++] = *robot;
    asked->count = count;
}

/* Marks whom it adds, so that a node full of robots that all wake each other stays cheap. */
static void add_woken_in(barrier_t *barrier, const crowd_t *crowd, disperse_range wake) {
    for (uint32_t i = crowd_ranges_below(crowd, wake.first);
         i < crowd->range_count && crowd->ranges[i].first <= wake.last; i++) {
        disperse_id last = MIN(crowd->ranges[i].last, wake.last);
        for (disperse_id robot = MAX(crowd->ranges[i].first, wake.first); robot <= last; robot++) {
            if (barrier->turn_after.items[robot]) continue;
            barrier->turn_after.items[robot] = UINT32_MAX;
            VEC_PUSH(&barrier->asked, robot);
        }
    }
}

static void add_woken(barrier_t *barrier) {
    const world_t *world = barrier->world;
    node_t last_node = 0;
    disperse_range last_wake = {0};
    for (size_t i = barrier->first_turn; i < barrier->round.turns.count; i++) {
        const turn_t *turn = &barrier->round.turns.items[i];
        if (!turn->wake.last || !stands(barrier, turn)) continue;
        node_t node = world_node_of(world, turn->robot);
        if (node == last_node && memcmp(&turn->wake, &last_wake, sizeof last_wake) == 0) continue;
        last_node = node;
        last_wake = turn->wake;
        const crowd_t *crowd;
        LIST_FOREACH (crowd, &world->crowds_at[node], on_node)
            add_woken_in(barrier, crowd, turn->wake);
    }
}

/* Adds to the reason why a run cannot go on, if only its ending is amiss. Returns false. */
static bool note_if_apart(const world_t *world, err_t *err) {
    err_t shared;
    if (world->adversaries & ~world->shape.survives || !world_check_dispersed(world, &shared))
        return false;
    return FAIL(err, "%s; yet all robots are apart. %s", err->text,
                world->shape.ends_at_rest
                    ? "The ending at rest needs each to say that it is placed"
                    : "If they cannot detect the end, let each say that it is placed, and declare "
                      "the ending at rest: .ends_at_rest in C, ends=\"at_rest\" in Python");
}

static bool check_can_go_on(const world_t *world, uint64_t next, uint64_t last_round, err_t *err) {
    if (next && next <= last_round) return true;
    uint32_t unsettled = world_unsettled(world);
    const char *goal = world->shape.ends_at_rest ? "come to rest" : "settled";
    if (next) {
        err_set(err, "%u robot%s not %s within the limit of %" PRIu64 " round%s (--max-rounds)",
                unsettled, unsettled == 1 ? " has" : "s have", goal, last_round,
                plural(last_round));
    } else {
        err_set(err,
                "after round %" PRIu64 " every robot sleeps and nothing can wake them, with "
                "%u robot%s not %s",
                world->totals.rounds, unsettled, plural(unsettled), goal);
    }
    return note_if_apart(world, err);
}

/* 0 if there is none. */
static uint64_t next_round(const barrier_t *barrier) {
    const world_t *world = barrier->world;
    uint64_t due = barrier->wake_all ? world->totals.rounds + 1 : agenda_next_round(world->agenda);
    if (!barrier->adversary) return due;
    return due || adversary_may_strike(barrier->adversary, world) ? world->totals.rounds + 1 : 0;
}

static bool open_round(barrier_t *barrier, uint64_t last_round, err_t *err) {
    const world_t *world = barrier->world;
    uint64_t played = world->totals.rounds;
    uint64_t next = next_round(barrier);
    if (!check_can_go_on(world, next, last_round, err)) return false;

    round_reset(&barrier->round, MAX(next, played + 1));
    barrier->round.shortcuts = !played && world_allows_shortcuts(world);
    while (barrier->turn_after.count <= world->robot_count) VEC_PUSH(&barrier->turn_after, 0);
    if (world_is_scheduled(world)) {
        FOR_EACH (robot, &world->schedule.active)
            if (barrier->wake_all ||
                agenda_is_due(world->agenda, world->crowd_of.items[*robot], next))
                VEC_PUSH(&barrier->asked, *robot);
    } else if (barrier->wake_all) {
        for (disperse_id robot = 1; robot <= world->robot_count; robot++)
            VEC_PUSH(&barrier->asked, robot);
    } else {
        agenda_list_due(world->agenda, barrier->round.number, &barrier->asked);
    }
    return true;
}

static bool play_waves(barrier_t *barrier, engine_t *engine, err_t *err) {
    barrier->spoken = false;
    barrier->kept_memory = NULL;
    for (uint32_t wave = 0; open_wave(barrier, wave); wave++) {
        if (!engine->ask(engine, barrier, err)) return false;
        if (wave == 0 && barrier->spoken) {
            round_gather_broadcasts(&barrier->round);
            add_hearers(barrier);
        }
        if (wave == 1) add_unspared(barrier);
        add_woken(barrier);
    }
    return true;
}

bool barrier_begin(barrier_t *barrier, uint64_t last_round, err_t *err) {
    const world_t *world = barrier->world;
    /* It has acted already if this round is being resumed, or tried again. */
    if (!barrier->adversary || world->begun > world->totals.rounds ||
        world->totals.rounds >= last_round)
        return true;
    adversary_plan(barrier->adversary, barrier->world, &barrier->onset);
    if (barrier->listener && !barrier->listener(barrier->listener_context, &barrier->onset, err))
        return false;
    world_begin(barrier->world, &barrier->onset);
    return true;
}

bool barrier_play(barrier_t *barrier, engine_t *engine, uint64_t last_round, err_t *err) {
    if (barrier->adversary) {
        if (!barrier_begin(barrier, last_round, err)) return false;
        if (world_is_settled(barrier->world)) return true;
    }
    if (!open_round(barrier, last_round, err)) return false;
    if (!play_waves(barrier, engine, err)) {
        barrier->turn_after.count = 0;
        return false;
    }
    FOR_EACH (turn, &barrier->round.turns) barrier->turn_after.items[turn->robot] = 0;
    return world_apply(barrier->world, &barrier->round, err);
}
