#include "tools/watch/traffic.h"

#include "common/link.h"

static void tell(const traffic_t *traffic, const event_t *event) {
    traffic->listener.saw(traffic->listener.context, traffic, event);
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
    tell(traffic,
         &(event_t){KIND_VIEW, round->number, 0, turn->robot, world_node_of(world, turn->robot),
                    size_of_view(traffic, &request), .request = &request});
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
    tell(traffic, &action);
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
    /* Not at the onset, since a second one may yet lose an active robot. */
    traffic_call_roll(traffic, round->number);
    territory_begin_round(&traffic->territory);
    FOR_EACH (turn, &round->turns)
        if (!turn->wave) replay_step(traffic, round, turn);
    FOR_EACH (said, &round->broadcasts) {
        tell(traffic, &(event_t){KIND_BROADCAST + said->kind, round->number, said->sender, said->to,
                                 world_node_of(replay->world, said->sender),
                                 size_of_broadcast(traffic, said), .broadcast = said});
        arena_reset(&traffic->scratch);
    }
    FOR_EACH (turn, &round->turns)
        if (turn->wave) replay_step(traffic, round, turn);
}

static void after_round(void *context, const replay_t *replay, const round_t *round) {
    traffic_t *traffic = context;
    territory_end_round(&traffic->territory, replay->world);
    FOR_EACH (news, &traffic->territory.news) tell(traffic, news);
    if (traffic->listener.round_ended)
        traffic->listener.round_ended(traffic->listener.context, traffic, round);
}

static void started(void *context, const replay_t *replay) {
    traffic_t *traffic = context;
    territory_survey(&traffic->territory, replay->scenario.algorithm, replay->world);
    traffic->listener.started(traffic->listener.context, traffic);
}

static void skipped(void *context, const replay_t *replay, uint64_t last_seen) {
    traffic_t *traffic = context;
    territory_survey(&traffic->territory, replay->scenario.algorithm, replay->world);
    traffic->listener.skipped(traffic->listener.context, traffic, last_seen);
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
    if (traffic->listener.concluded)
        traffic->listener.concluded(traffic->listener.context, traffic);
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
