#include "tools/watch/traffic.h"

#include "common/link.h"

#define TELL(traffic, what, ...)                                                                   \
    ((traffic)->listener.what ? (traffic)->listener.what((traffic)->listener.context, __VA_ARGS__) \
                              : (void)0)

static void tell(const traffic_t *traffic, const event_t *event) {
    const timing_t *timing = &traffic->replay.timing;
    event_t dated = *event;
    dated.host = replay_host_of(&traffic->replay, event->from);
    dated.time = timing->hosts.count ? (double)traffic->now / 1e6 : -1;
    TELL(traffic, saw, traffic, &dated);
}

/* `stamp` is that of the step to which it belongs, or NULL. */
static void tell_of_message(traffic_t *traffic, event_t *event, const stamp_t *stamp) {
    event->time = -1;
    if (stamp) {
        host_t *host = &traffic->replay.timing.hosts.items[stamp->host];
        host_count_message(host, event->bytes);
        event->host = host->name;
        event->time = (double)(event->kind == KIND_VIEW ? stamp->sent : stamp->answered) / 1e6;
    }
    TELL(traffic, saw, traffic, event);
}

static const stamp_t *stamp_of(const traffic_t *traffic, const round_t *round, const turn_t *turn) {
    const stamps_t *stamps = &traffic->replay.timing.stamps;
    return stamps->count ? &stamps->items[turn - round->turns.items] : NULL;
}

static int compare_to_turn(const void *robot, const void *turn) {
    const turn_t *other = turn;
    return other->wave ? -1 : COMPARE(*(const disperse_id *)robot, other->robot);
}

/* Robots speak in wave 0. */
static const stamp_t *stamp_of_speaker(const traffic_t *traffic, const round_t *round,
                                       disperse_id robot) {
    if (!traffic->replay.timing.stamps.count) return NULL;
    const turn_t *turn =
        bsearch(&robot, round->turns.items, round->turns.count, sizeof *turn, compare_to_turn);
    return turn ? stamp_of(traffic, round, turn) : NULL;
}

static size_t size_of_view(traffic_t *traffic, const request_t *request) {
    Wire__ToRobot message = WIRE__TO_ROBOT__INIT;
    message.body_case = WIRE__TO_ROBOT__BODY_STEP;
    message.step = encode_step(&traffic->scratch, request, &traffic->replay.world->shape, false);
    return wire__to_robot__get_packed_size(&message);
}

static size_t size_of_action(traffic_t *traffic, const turn_t *turn, uint64_t round) {
    Wire__FromRobot message = WIRE__FROM_ROBOT__INIT;
    message.token.len = TOKEN_BYTES;
    message.body_case = WIRE__FROM_ROBOT__BODY_ACTION;
    message.action = encode_action(&traffic->scratch, turn, round, false);
    return wire__from_robot__get_packed_size(&message);
}

/* What it adds to a Bundle. */
static size_t size_of_broadcast(traffic_t *traffic, const disperse_broadcast *broadcast) {
    Wire__Bundle bundle = WIRE__BUNDLE__INIT;
    bundle.n_broadcasts = 1;
    bundle.broadcasts = encode_broadcasts(&traffic->scratch, broadcast, 1);
    return wire__bundle__get_packed_size(&bundle);
}

static void tell_of_view(traffic_t *traffic, const round_t *round, const turn_t *turn) {
    world_t *world = traffic->replay.world;
    request_t request = *world_look(world, turn->robot, round->number);
    request.wave = turn->wave;
    if (turn->wave) {
        broadcasts_t heard = round_heard_by(round, turn->robot, &traffic->scratch);
        request.view.heard = heard.items;
        request.view.heard_count = heard.count;
    }
    tell_of_message(traffic,
                    &(event_t){KIND_VIEW, round->number, 0, turn->robot,
                               world_node_of(world, turn->robot), size_of_view(traffic, &request),
                               .request = &request},
                    stamp_of(traffic, round, turn));
}

static void replay_step(traffic_t *traffic, const round_t *round, const turn_t *turn) {
    const world_t *world = traffic->replay.world;
    const likeness_t *before = &world->crowd_of.items[turn->robot]->likeness;
    event_t action = {KIND_ACTION, round->number, turn->robot, .node = before->node,
                      .action = {turn, before, world->last_turn_of.items[turn->robot] != turn}};
    territory_see_action(&traffic->territory, world, &action);
    if (!traffic->with_steps) return;
    tell_of_view(traffic, round, turn);
    action.bytes = size_of_action(traffic, turn, round->number);
    tell_of_message(traffic, &action, stamp_of(traffic, round, turn));
    arena_reset(&traffic->scratch);
}

static void before_onset(void *context, const replay_t *replay, const onset_t *onset) {
    traffic_t *traffic = context;
    FOR_EACH (robot, &onset->lost) {
        territory_lose_robot(&traffic->territory, *robot);
        tell(traffic, &(event_t){KIND_LOST, onset->round, *robot,
                                 .node = world_node_of(replay->world, *robot)});
    }
    event_t change;
    if (adversity_compare_graphs(&traffic->adversity, replay->world, onset, &change))
        tell(traffic, &change);
}

static void after_onset(void *context, const replay_t *replay, const onset_t *onset) {
    (void)replay;
    const traffic_t *traffic = context;
    if (onset->by_operator && traffic->listener.intervened)
        traffic->listener.intervened(traffic->listener.context);
}

void traffic_call_roll(traffic_t *traffic, uint64_t round) {
    event_t roll;
    for (uint32_t kind = KIND_ACTIVE; kind <= KIND_INACTIVE; kind++)
        if (adversity_call_roll(&traffic->adversity, traffic->replay.world, kind, round, &roll))
            tell(traffic, &roll);
}

static void before_round(void *context, const replay_t *replay, const round_t *round) {
    traffic_t *traffic = context;
    if (replay->timing.stamps.count) traffic->now = replay->timing.stamps.items[0].sent;
    /* Not at the onset, since a second one may yet lose an active robot. */
    traffic_call_roll(traffic, round->number);
    territory_begin_round(&traffic->territory);
    FOR_EACH (turn, &round->turns)
        if (!turn->wave) replay_step(traffic, round, turn);
    FOR_EACH (said, &round->broadcasts) {
        tell_of_message(traffic,
                        &(event_t){KIND_BROADCAST + said->kind, round->number, said->sender,
                                   said->to, world_node_of(replay->world, said->sender),
                                   size_of_broadcast(traffic, said), .broadcast = said},
                        stamp_of_speaker(traffic, round, said->sender));
        arena_reset(&traffic->scratch);
    }
    FOR_EACH (turn, &round->turns)
        if (turn->wave) replay_step(traffic, round, turn);
}

static void after_round(void *context, const replay_t *replay, const round_t *round) {
    traffic_t *traffic = context;
    traffic->now = replay->timing.latest;
    territory_end_round(&traffic->territory, replay->world);
    FOR_EACH (news, &traffic->territory.news) tell(traffic, news);
    TELL(traffic, round_ended, traffic, round);
}

static void started(void *context, const replay_t *replay) {
    traffic_t *traffic = context;
    territory_survey(&traffic->territory, replay->scenario.algorithm, replay->world);
    traffic->now = 0;
    TELL(traffic, started, traffic);
}

static void skipped(void *context, const replay_t *replay, uint64_t last_seen) {
    traffic_t *traffic = context;
    territory_survey(&traffic->territory, replay->scenario.algorithm, replay->world);
    TELL(traffic, skipped, traffic, last_seen);
}

static void injected(void *context, const replay_t *replay, disperse_id robot) {
    traffic_t *traffic = context;
    territory_add_robot(&traffic->territory);
    tell(traffic, &(event_t){KIND_INJECTED, replay->world->totals.rounds, robot,
                             .node = world_node_of(replay->world, robot)});
}

static void concluded(void *context, const replay_t *replay) {
    (void)replay;
    const traffic_t *traffic = context;
    TELL(traffic, concluded, traffic);
}

void traffic_init(traffic_t *traffic, traffic_listener_t listener) {
    *traffic = (traffic_t){listener, .replay.listener = {traffic, started, before_round,
                                                         after_round, injected, skipped, concluded,
                                                         before_onset, after_onset}};
}

void traffic_clear(traffic_t *traffic) {
    replay_clear(&traffic->replay);
    territory_clear(&traffic->territory);
    adversity_clear(&traffic->adversity);
    arena_clear(&traffic->scratch);
}

Record__Roster *traffic_roster(const traffic_t *traffic, arena_t *arena) {
    const world_t *world = traffic->replay.world;
    const timing_t *timing = &traffic->replay.timing;
    uint32_t robots = world && timing->hosts.count ? world->robot_count : 0;
    uint32_t *host_of = ARENA_ARRAY(arena, uint32_t, robots + 1);
    for (disperse_id robot = 1; robot <= robots; robot++)
        host_of[robot] = world_has(world, robot) ? timing_host_of(timing, robot) : NO_HOST;
    return hosts_roster(&timing->hosts, host_of, robots, arena);
}
