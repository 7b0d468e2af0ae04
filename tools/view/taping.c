#include "tools/view/taping.h"

#include "common/log.h"
#include "tools/report.h"
#include "tools/view/header.h"
#include "tools/watch/roster.h"
#include "tools/watch/source.h"

#include <inttypes.h>

/* Tells the terminal and the page. Frees the text. */
static void give_notice(taping_t *taping, char *text) {
    log_note("%s", text);
    tape_append_json(&taping->tape, CHUNK_BULLETIN, json_pack("{ss}", "notice", text));
    free(text);
}

static void keep_event(taping_t *taping) {
    put_sized(&taping->events, taping->event.items, taping->event.count);
    taping->event.count = 0;
}

static void put_node(buffer_t *frame, node_t node) {
    put(frame, node == NO_NODE ? 0 : node + 1);
}

/* The latest that has begun, if only with its onset. */
static uint64_t round_shown(const world_t *world) {
    return world->totals.rounds + (world->begun > world->totals.rounds);
}

static void forget_frame(taping_t *taping) {
    taping->collisions.count = taping->losses.count = 0;
    taping->events.count = taping->frame.count = 0;
}

static void open_frame(taping_t *taping, size_t steps, size_t broadcasts) {
    const world_t *world = taping->traffic.replay.world;
    buffer_t *frame = &taping->frame;
    put(frame, round_shown(world));
    put(frame, world->schedule.epochs);
    put(frame, world->robot_count);
    put(frame, world->with_status[DISPERSE_PLACED]);
    put(frame, world->with_status[DISPERSE_SETTLED]);
    put(frame, steps);
    put(frame, broadcasts);
    put(frame, taping->collisions.count);
    FOR_EACH (node, &taping->collisions) put(frame, *node);
    put(frame, taping->losses.count);
    FOR_EACH (loss, &taping->losses) {
        put(frame, loss->robot);
        put_node(frame, loss->node);
    }
    put_sized(frame, taping->events.items, taping->events.count);
}

static void put_move(buffer_t *frame, node_t from, node_t to, const disperse_range *ranges,
                     size_t range_count) {
    put_node(frame, from);
    put(frame, to);
    put_ranges(frame, ranges, range_count);
}

/* The page moves robots one by one, which in a graph too large to draw would take minutes. */
static void put_walks(buffer_t *frame, const world_t *world) {
    size_t count = graph_is_drawn(world->given_graph) ? world->moves.count : 0;
    put(frame, count);
    for (size_t i = 0; i < count; i++) {
        const move_t *move = &world->moves.items[i];
        put_move(frame, move->from, move->crowd->likeness.node, move->crowd->ranges,
                 move->crowd->range_count);
    }
}

static void put_standing(taping_t *taping, disperse_id robot) {
    const standing_t *standing = &taping->traffic.territory.of.items[robot];
    put(&taping->frame, robot);
    put(&taping->frame,
        world_has(taping->traffic.replay.world, robot) ? standing->status : STATUS_LOST);
    put(&taping->frame, standing->group);
    put_node(&taping->frame, standing->home);
    put(&taping->frame, standing->parent);
}

/* The standings of the frame's lost robots, and the count for `others` more. */
static void open_standings(taping_t *taping, size_t others) {
    put(&taping->frame, taping->losses.count + others);
    FOR_EACH (loss, &taping->losses) put_standing(taping, loss->robot);
}

/* Tells the page, once, that the bounds do not apply from the next frame on, and why. */
static void check_bounds(taping_t *taping) {
    const scenario_t *scenario = &taping->traffic.replay.scenario;
    const world_t *world = taping->traffic.replay.world;
    result_t so_far = {.robot_count = world->robot_count, .lost = world->lost_count};
    taping->bounded = scenario_bounds_apply(scenario, &so_far);
    if (taping->bounded) return;
    const char *why = "after unplanned losses";
    if (world->robot_count != scenario->placement.robot_count) why = "since robots were added";
    if (scenario_hazards(scenario)) why = "under an undeclared adversary";
    tape_append_json(&taping->tape, CHUNK_BULLETIN, json_pack("{ss}", "unbounded", why));
}

static void close_frame(taping_t *taping) {
    if (taping->bounded) check_bounds(taping);
    if (!taping->full)
        tape_append(&taping->tape, CHUNK_FRAME, taping->frame.items, taping->frame.count);
    forget_frame(taping);
    if (taping->full ||
        (++taping->frames < MOST_FRAMES && taping->tape.bytes.count < MOST_TAPE_BYTES))
        return;
    taping->full = true;
    taping->traffic.with_steps = false;
    give_notice(taping, alloc_printf("the page leaves out all after round %" PRIu64
                                     ", as it holds %d busy rounds or %d MiB",
                                     taping->traffic.replay.world->totals.rounds, MOST_FRAMES,
                                     MOST_TAPE_BYTES >> 20));
}

/* A frame that puts the robots from `first` on where they are, without their walking there. */
static void tape_arrivals(taping_t *taping, disperse_id first) {
    const world_t *world = taping->traffic.replay.world;
    uint32_t count = 0;
    for (disperse_id robot = first; robot <= world->robot_count; robot++)
        count += world_has(world, robot);
    open_frame(taping, 0, 0);
    put(&taping->frame, count);
    for (disperse_id robot = first; robot <= world->robot_count; robot++)
        if (world_has(world, robot))
            put_move(&taping->frame, NO_NODE, world_node_of(world, robot),
                     &(disperse_range){robot, robot}, 1);
    open_standings(taping, count);
    for (disperse_id robot = first; robot <= world->robot_count; robot++)
        if (world_has(world, robot)) put_standing(taping, robot);
    close_frame(taping);
}

/* A run may end or pause between an onset and its round. */
static void tape_lone_onset(void *context) {
    taping_t *taping = context;
    if (taping->events.count) tape_arrivals(taping, taping->traffic.replay.world->robot_count + 1);
}

static void tape_graph(taping_t *taping, const graph_t *graph) {
    if (taping->full || !graph_is_drawn(taping->traffic.replay.scenario.graph)) return;
    buffer_t ports = {0};
    put_graph(&ports, graph);
    tape_append(&taping->tape, CHUNK_GRAPH, ports.items, ports.count);
    VEC_FREE(&ports);
}

static void stop_keeping_steps(taping_t *taping) {
    uint64_t round = taping->traffic.replay.world->totals.rounds;
    taping->traffic.with_steps = false;
    tape_append_json(&taping->tape, CHUNK_BULLETIN,
                     json_pack("{sI}", "detailEnds", (json_int_t)MIN(round, INT64_MAX)));
    give_notice(taping, alloc_printf("the page leaves out views, actions and memories after round "
                                     "%" PRIu64 ", past %" PRIu64 " steps (--max-steps)",
                                     round, taping->most_steps));
}

static void started(void *context, const traffic_t *traffic) {
    taping_t *taping = context;
    bool again = taping->begun && !taping->ended;
    taping->starts++;
    taping->begun = true;
    taping->ended = false;
    taping->traffic.with_steps = true;
    taping->steps = taping->frames = 0;
    taping->full = taping->has_gap = false;
    hosting_clear(&taping->hosting);
    taping->bounded = true;
    forget_frame(taping);
    tape_append_json(&taping->tape, CHUNK_HEADER,
                     header_json(&traffic->replay.scenario, taping->live));
    tape_arrivals(taping, 1);
    if (again) give_notice(taping, alloc_string(STREAM_RESTARTED));
    if (!graph_is_drawn(traffic->replay.scenario.graph))
        give_notice(taping,
                    alloc_printf("the page leaves out the picture, places and names of a graph "
                                 "with over %d nodes or %d edges",
                                 MOST_NODES_DRAWN, MOST_EDGES_DRAWN));
    if (!taping->most_steps) stop_keeping_steps(taping);
}

static void saw(void *context, const traffic_t *traffic, const event_t *event) {
    taping_t *taping = context;
    put_event(&taping->event, traffic->replay.scenario.algorithm, event,
              hosting_number(&taping->hosting, event->host));
    keep_event(taping);
    if (event->kind == KIND_COLLISION) VEC_PUSH(&taping->collisions, event->node);
    if (event->kind == KIND_LOST) VEC_PUSH(&taping->losses, (loss_t){event->from, event->node});
    if (event->kind == KIND_GRAPH) tape_graph(taping, event->graph.now);
    if (event->kind == KIND_INJECTED) tape_arrivals(taping, event->from);
}

static void tape_hosts(taping_t *taping) {
    const replay_t *replay = &taping->traffic.replay;
    FOR_EACH (robot, &replay->timing.moved)
        hosting_see_move(&taping->hosting, *robot, replay_host_of(replay, *robot));
    hosting_flush(&taping->hosting);
}

static void round_ended(void *context, const traffic_t *traffic, const round_t *round) {
    taping_t *taping = context;
    const world_t *world = traffic->replay.world;
    open_frame(taping, round->turns.count, round->broadcasts.count);
    put_walks(&taping->frame, world);
    open_standings(taping, traffic->territory.changed.count);
    FOR_EACH (robot, &traffic->territory.changed) put_standing(taping, *robot);
    close_frame(taping);
    if (!taping->full) tape_hosts(taping);

    taping->steps += round->turns.count;
    if (traffic->with_steps && taping->steps > taping->most_steps && !world_is_settled(world))
        stop_keeping_steps(taping);
}

static void skipped(void *context, const traffic_t *traffic, uint64_t last_seen) {
    taping_t *taping = context;
    const world_t *world = traffic->replay.world;
    taping->has_gap = true;
    forget_frame(taping); /* The onset of a round that is now missed may be in it. */
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        if (!world_has(world, robot)) {
            VEC_PUSH(&taping->losses, (loss_t){robot, NO_NODE});
        } else if (traffic->with_steps) {
            put_memory(&taping->event, robot, &world->crowd_of.items[robot]->likeness);
            keep_event(taping);
        }
    }
    if (world->adversaries & DISPERSE_CHANGES) tape_graph(taping, world->graph);
    if (round_shown(world)) traffic_call_roll(&taping->traffic, round_shown(world));
    tape_arrivals(taping, 1);
    if (world->totals.rounds > last_seen)
        give_notice(taping, alloc_printf(MISSED_ROUNDS, last_seen + 1, world->totals.rounds));
}

static void tell_outcome(taping_t *taping, const result_t *result, const char *verdict,
                         bool ended) {
    tape_lone_onset(taping);
    tape_append_json(&taping->tape, CHUNK_BULLETIN,
                     json_pack("{so ss sb}", "result",
                               report_json(&taping->traffic.replay.scenario, result), "verdict",
                               verdict, "ended", ended));
}

static void concluded(void *context, const traffic_t *traffic) {
    tell_outcome(context, &traffic->replay.result, "did not disperse", false);
}

static uint64_t count_answers(const Record__Roster *roster) {
    uint64_t answers = 0;
    for (size_t i = 0; i < roster->n_hosts; i++) answers += roster->hosts[i]->answers;
    return answers;
}

/* The coordinator's roster is up to half a second old. But it takes in the rounds that were missed,
 * and if it is from after the last round, the hosts that came and went since. */
static void tell_roster(taping_t *taping, const feed_t *feed) {
    arena_t arena = {0};
    const Record__Roster *roster = traffic_roster(&taping->traffic, &arena);
    bool from_coordinator =
        feed->roster && (taping->has_gap || count_answers(feed->roster) >= count_answers(roster));
    if (from_coordinator) roster = feed->roster;
    tape_append_json(
        &taping->tape, CHUNK_BULLETIN,
        json_pack("{so sb}", "roster", roster_json(roster), "countsAll",
                  from_coordinator || (taping->traffic.with_steps && !taping->has_gap)));
    arena_clear(&arena);
}

void taping_heed_roster(taping_t *taping, const Record__Roster *roster) {
    if (!taping->begun || taping->ended || taping->full) return;
    hosting_see_roster(&taping->hosting, roster, taping->traffic.replay.world->robot_count);
    hosting_flush(&taping->hosting);
}

void taping_finish(taping_t *taping, const feed_t *feed) {
    const replay_t *replay = &taping->traffic.replay;
    result_t result = source_result(feed, replay);
    const char *open_verdict = feed->growing ? "still running" : "unfinished";
    tell_roster(taping, feed);
    tell_outcome(taping, &result, replay->concluded ? "did not disperse" : open_verdict, true);
    taping->ended = true;
}

void taping_tell_absence(taping_t *taping, const err_t *absence) {
    if (strcmp(absence->text, taping->absence.text) == 0) return;
    taping->absence = *absence;
    tape_append_json(&taping->tape, CHUNK_BULLETIN,
                     json_pack("{so}", "absence", json_of_text(absence->text)));
}

void taping_init(taping_t *taping, bool live, uint64_t most_steps) {
    *taping = (taping_t){.hosting.tape = &taping->tape, .live = live, .most_steps = most_steps};
    tape_init(&taping->tape);
    traffic_init(&taping->traffic, (traffic_listener_t){taping, started, saw, round_ended, skipped,
                                                        concluded, tape_lone_onset});
}

void taping_clear(taping_t *taping) {
    tape_clear(&taping->tape);
    traffic_clear(&taping->traffic);
    hosting_clear(&taping->hosting);
    VEC_FREE(&taping->collisions);
    VEC_FREE(&taping->losses);
    VEC_FREE(&taping->events);
    VEC_FREE(&taping->event);
    VEC_FREE(&taping->frame);
}
