#include "tools/check/verdict.h"

#include "tools/check/deed.h"

#include <inttypes.h>

/* Where all sleep for good, a false order may be why. It gets this many rounds to show. */
enum { ROUNDS_PAST_A_STALL = 100 };
/* PLAIN keeps orders as ASLEEP does, but takes no shortcuts. */
enum { ASLEEP, AWAKE, PLAIN, SIDES };

typedef struct {
    engine_t *engine;
    world_t *world;
    barrier_t *barrier;
} side_t;

typedef struct {
    const Wire__Algorithm *algorithm;
    side_t sides[SIDES];
    uint64_t round, last_round;
    uint64_t most_epochs; /* sets `last_round` anew for each round, unless it is 0 */
    uint32_t most_lost;
    bool may_be_long, cut_short;
    VEC(disperse_broadcast) said[SIDES]; /* scratch space */
} pair_t;

/* Empty where that side skipped the round. */
static const round_t *round_of(const pair_t *pair, int side) {
    static const round_t skipped;
    const round_t *round = barrier_round(pair->sides[side].barrier);
    return round->number == pair->round ? round : &skipped;
}

static deed_t speech_of(pair_t *pair, int side, disperse_id robot) {
    pair->said[side].count = 0;
    FOR_EACH (broadcast, &round_of(pair, side)->broadcasts)
        if (broadcast->sender == robot) VEC_PUSH(&pair->said[side], *broadcast);
    return (deed_t){.said = {pair->said[side].items, pair->said[side].count}};
}

static deed_t action_of(pair_t *pair, int side, disperse_id robot) {
    const world_t *world = pair->sides[side].world;
    const crowd_t *crowd = world->crowd_of.items[robot];
    const likeness_t *now = &crowd->likeness;
    bool moved = crowd->moved_in == pair->round;
    return (deed_t){moved ? graph_entry_port(world->graph, now->node, now->entry_port) : 0,
                    now->status, now->word_count, now->memory};
}

/* Whether its order left it out of the round, or with `to_speak` out of the first wave. */
static bool was_passed_over(const pair_t *pair, disperse_id robot, bool to_speak) {
    FOR_EACH (turn, &round_of(pair, ASLEEP)->turns)
        if (turn->robot == robot && !(to_speak && turn->wave)) return false;
    return true;
}

/* The topic for which its action stood without hearing, or 0. */
static disperse_word heeded_topic(const pair_t *pair, disperse_id robot) {
    const round_t *round = round_of(pair, ASLEEP);
    disperse_word topic = 0;
    FOR_EACH (turn, &round->turns)
        if (turn->robot == robot) topic = turn->wave ? 0 : turn->heeds;
    return round->topics.count ? topic : 0;
}

/* It went where its leader did, and so is elsewhere only through the leader's fault. */
static bool followed_astray(const pair_t *pair, disperse_id robot) {
    const world_t *asleep = pair->sides[ASLEEP].world, *awake = pair->sides[AWAKE].world;
    disperse_id leader = asleep->crowd_of.items[robot]->likeness.order.follow;
    return world_has(asleep, leader) &&
           world_node_of(awake, leader) == world_node_of(awake, robot) &&
           world_node_of(awake, leader) != world_node_of(asleep, leader);
}

static fault_t accuse(const pair_t *pair, disperse_id robot, bool of_speech,
                      const contrast_t *contrast, err_t *reason) {
    bool slept = was_passed_over(pair, robot, of_speech);
    disperse_word heeded = of_speech ? 0 : heeded_topic(pair, robot);
    const char *asleep = contrast->phrase[ASLEEP].text, *awake = contrast->phrase[AWAKE].text;
    if (slept) {
        err_set(reason,
                "a robot under a standing order would have acted: by its order it %s, but "
                "with --wake all it %s",
                asleep, awake);
    } else if (heeded) {
        err_set(reason,
                "it heeds only topic %" PRIu64 ", yet other broadcasts change its action: without "
                "them it %s, but with --wake all it %s",
                heeded, asleep, awake);
    } else {
        err_set(reason, "it %s, but a second time, with the same view, it %s; " WITNESS_DIAGNOSIS,
                asleep, awake);
    }
    blame(reason, pair->round, robot);
    return slept || heeded ? FAULT_BROKEN_ORDER : FAULT_IMPURE;
}

static fault_t compare(pair_t *pair, deed_t (*deed_of)(pair_t *, int, disperse_id), err_t *reason) {
    fault_t fault = FAULT_NONE;
    for (disperse_id robot = 1; robot <= pair->sides[AWAKE].world->robot_count; robot++) {
        if (!world_has(pair->sides[ASLEEP].world, robot) ||
            !world_has(pair->sides[AWAKE].world, robot))
            continue;
        deed_t deeds[] = {deed_of(pair, ASLEEP, robot), deed_of(pair, AWAKE, robot)};
        contrast_t contrast;
        if (!deeds_differ(pair->algorithm, deeds, &contrast)) continue;
        fault = accuse(pair, robot, deed_of == speech_of, &contrast, reason);
        if (deed_of == speech_of || !followed_astray(pair, robot)) break;
    }
    return fault;
}

/* Speech comes first: what was heard explains every other difference. */
static fault_t compare_round(pair_t *pair, err_t *reason) {
    bool spoken =
        round_of(pair, ASLEEP)->broadcasts.count || round_of(pair, AWAKE)->broadcasts.count;
    fault_t fault = spoken ? compare(pair, speech_of, reason) : FAULT_NONE;
    return fault ? fault : compare(pair, action_of, reason);
}

static bool play(const pair_t *pair, int side, err_t *err) {
    return barrier_play(pair->sides[side].barrier, pair->sides[side].engine, pair->last_round, err);
}

/* Whether a side with orders has a round to play now, or else a failure to report. */
static bool is_due(const pair_t *pair, int side) {
    const world_t *world = pair->sides[side].world;
    uint64_t next = agenda_next_round(world->agenda);
    if (world->adversaries && (next || world->lost_count < pair->most_lost)) return true;
    if (next && next <= pair->last_round) return next <= pair->round;
    return pair->round > MIN(world->totals.rounds + ROUNDS_PAST_A_STALL, pair->last_round);
}

/* A shortcut may change what a robot keeps and says. */
static deed_t move_of(pair_t *pair, int side, disperse_id robot) {
    deed_t action = action_of(pair, side, robot);
    return (deed_t){action.port, action.status};
}

static bool goes_the_same_way_plainly(pair_t *pair, err_t *reason) {
    const world_t *quick = pair->sides[ASLEEP].world, *plain = pair->sides[PLAIN].world;
    if (is_due(pair, PLAIN) && !play(pair, PLAIN, reason))
        return FAIL_IN(reason, "with no_shortcuts");
    for (disperse_id robot = 1; robot <= plain->robot_count; robot++) {
        if (!world_has(quick, robot) || !world_has(plain, robot)) continue;
        deed_t deeds[] = {move_of(pair, ASLEEP, robot), move_of(pair, PLAIN, robot)};
        contrast_t contrast;
        if (!deeds_differ(pair->algorithm, deeds, &contrast)) continue;
        err_set(reason, "it %s, but with no_shortcuts it %s; both ways must make the same moves",
                contrast.phrase[0].text, contrast.phrase[1].text);
        return blame(reason, pair->round, robot);
    }
    return true;
}

static fault_t play_side_by_side(pair_t *pair, err_t *reason) {
    const world_t *world = pair->sides[ASLEEP].world;
    for (pair->round = 1; !world_is_settled(world); pair->round++) {
        if (pair->most_epochs) pair->last_round = world_last_round(world, pair->most_epochs);
        pair->cut_short =
            pair->may_be_long && world_epochs(pair->sides[AWAKE].world) >= VERDICT_LONG_RUN;
        if (pair->cut_short) return FAULT_NONE;
        if (is_due(pair, ASLEEP) && !play(pair, ASLEEP, reason)) return FAULT_NOT_DISPERSED;
        if (!play(pair, AWAKE, reason)) {
            err_wrap(reason, "a robot under a standing order would have acted; with --wake all");
            return FAULT_BROKEN_ORDER;
        }
        fault_t fault = compare_round(pair, reason);
        if (fault) return fault;
        if (pair->sides[PLAIN].world && !goes_the_same_way_plainly(pair, reason))
            return FAULT_FALSE_SHORTCUT;
    }
    return world_check_dispersed(world, reason) ? FAULT_NONE : FAULT_NOT_DISPERSED;
}

static void judge_bounds(const scenario_t *scenario, const world_t *world, verdict_t *verdict) {
    result_t result = {.dispersed = true};
    result_count(&result, world);
    if (!scenario_bounds_apply(scenario, &result)) return;
    verdict->round_ratio = ratio_to_bound(result.epochs, scenario->round_bound);
    verdict->memory_ratio = ratio_to_bound(result.totals.memory_bits, scenario->memory_bound);
    if (!scenario_judge(scenario, &result, &verdict->reason)) verdict->fault = FAULT_OVER_BOUND;
}

static void judge_plain_bounds(const scenario_t *scenario, const world_t *world,
                               verdict_t *verdict) {
    verdict_t plain = {0};
    judge_bounds(scenario, world, &plain);
    if (!plain.fault) return;
    verdict->fault = FAULT_FALSE_SHORTCUT;
    err_set(&verdict->reason, "with no_shortcuts: %s", plain.reason.text);
}

static bool has_exponential_bound(const scenario_t *scenario) {
    double nodes = scenario->graph->node_count;
    return (double)scenario->round_bound > 1e5 + 100 * nodes * nodes * nodes * nodes;
}

static bool adversary_fits(program_t *program, scenario_t scenario, err_t *err) {
    scenario.algorithm = program_algorithm(program);
    return !adversary_kinds(&scenario.adversary) || scenario_check(&scenario, err);
}

static void open_side(pair_t *pair, int side, const scenario_t *scenario, err_t *err) {
    world_t *world = pair->sides[side].world = scenario_world(scenario);
    if (side == PLAIN) world_forgo_shortcuts(world);
    pair->sides[side].barrier = scenario_barrier(scenario, world, side == AWAKE, err);
}

verdict_t verdict_on(program_t *program, witness_t *witness, scenario_t scenario,
                     uint64_t max_rounds) {
    verdict_t verdict = {FAULT_NOT_DISPERSED};
    if (!adversary_fits(program, scenario, &verdict.reason))
        return (verdict_t){.reason = verdict.reason, .unfit = true};
    if (!program_prepare(program, &scenario, &verdict.reason)) return verdict;
    pair_t pair = {
        scenario.algorithm,
        {{witness_engine(witness)}, {program_engine(program)}, {program_engine(program)}},
        .last_round = max_rounds,
        .most_lost = scenario.most_lost};
    if (!max_rounds) {
        pair.most_epochs = scenario_round_limit(&scenario, scenario.placement.robot_count);
        pair.may_be_long = has_exponential_bound(&scenario);
    }
    open_side(&pair, ASLEEP, &scenario, &verdict.reason);
    open_side(&pair, AWAKE, &scenario, &verdict.reason);
    if (program_takes_shortcuts(program) && world_allows_shortcuts(pair.sides[ASLEEP].world))
        open_side(&pair, PLAIN, &scenario, &verdict.reason);
    verdict.fault = play_side_by_side(&pair, &verdict.reason);
    verdict.cut_short = pair.cut_short;
    if (!verdict.fault) judge_bounds(&scenario, pair.sides[ASLEEP].world, &verdict);
    if (!verdict.fault && pair.sides[PLAIN].world)
        judge_plain_bounds(&scenario, pair.sides[PLAIN].world, &verdict);
    /* Any other fault of an impure algorithm may be no more than a symptom. */
    if (!witness_confirm(witness, &verdict.reason)) verdict.fault = FAULT_IMPURE;

    for (int side = 0; side < SIDES; side++) {
        barrier_destroy(&pair.sides[side].barrier);
        world_destroy(&pair.sides[side].world);
        VEC_FREE(&pair.said[side]);
    }
    return verdict;
}
