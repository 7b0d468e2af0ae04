/* Standing orders and newcomers. Each case is played twice in step, by the orders and with every
 * robot awake, and after each round every robot must be on the same node with the same memory. */
#include "common/random.h"
#include "robot/algorithms/builtin.h"
#include "tests/unit/algorithms/harness.h"
#include "tests/unit/unit.h"
#include "tools/lab/cases.h"

#include <inttypes.h>

enum { SEEDS = 400, MAX_NODES = 16, MAX_ROUNDS = 1000000 };

typedef struct {
    program_t *program;
    bool injects;
    uint64_t seed;
    random_t random;
    uint64_t cases, newcomers, newcomers_in_mid_run;
} trial_t;

static void fail_in(const trial_t *trial, const world_t *world, const char *fault) {
    fail_now("%s, seed %" PRIu64 ", after round %" PRIu64 ": %s",
             program_algorithm(trial->program)->name, trial->seed, world->totals.rounds, fault);
}

static bool same_robot(const world_t *a, const world_t *b, disperse_id robot) {
    const likeness_t *x = &a->crowd_of.items[robot]->likeness;
    const likeness_t *y = &b->crowd_of.items[robot]->likeness;
    return x->node == y->node && x->status == y->status && x->word_count == y->word_count &&
           memcmp(x->memory, y->memory, x->word_count * sizeof *x->memory) == 0;
}

static void play(trial_t *trial, world_t *world, barrier_t *barrier) {
    err_t err;
    if (!barrier_play(barrier, program_engine(trial->program), MAX_ROUNDS, &err))
        fail_in(trial, world, err.text);
}

/* A round in which nobody is due is applied too, so that a newcomer can follow any round. */
static void play_by_orders(trial_t *trial, world_t *world, barrier_t *barrier) {
    uint64_t round = world->totals.rounds + 1;
    err_t err;
    if (agenda_next_round(world->agenda) > round) {
        assert_ok(world_apply(world, &(round_t){.number = round}, &err), &err);
        return;
    }
    play(trial, world, barrier);
}

/* Newcomers come alone or several at once, in mid-run or after all have come to rest. */
static void perhaps_inject(trial_t *trial, world_t *by_orders, world_t *awake) {
    uint32_t nodes = awake->graph->node_count;
    node_t node = (node_t)random_below(&trial->random, nodes);
    while (trial->injects && awake->robot_count < nodes &&
           random_below(&trial->random, world_is_settled(awake) ? 2 : 4) == 0) {
        trial->newcomers++;
        trial->newcomers_in_mid_run += !world_is_settled(awake);
        world_inject(by_orders, node);
        world_inject(awake, node);
        if (random_below(&trial->random, 2)) node = (node_t)random_below(&trial->random, nodes);
    }
}

static bool visit(void *context, const graph_t *graph, const placement_t *placement) {
    trial_t *trial = context;
    err_t err;
    scenario_t scenario = {.graph = graph, .placement = *placement};
    if (trial->injects) scenario.placement.robot_count = (placement->robot_count + 1) / 2;
    assert_ok(program_prepare(trial->program, &scenario, &err), &err);
    world_t *by_orders = scenario_world(&scenario), *awake = scenario_world(&scenario);
    barrier_t *barriers[] = {barrier_new(by_orders, false), barrier_new(awake, true)};
    while (!world_is_settled(awake)) {
        play_by_orders(trial, by_orders, barriers[0]);
        play(trial, awake, barriers[1]);
        for (disperse_id robot = 1; robot <= awake->robot_count; robot++)
            if (!same_robot(by_orders, awake, robot)) fail_in(trial, awake, "an order was false");
        perhaps_inject(trial, by_orders, awake);
    }
    if (!world_check_dispersed(awake, &err)) fail_in(trial, awake, err.text);
    barrier_destroy(&barriers[0]);
    barrier_destroy(&barriers[1]);
    world_destroy(&by_orders);
    world_destroy(&awake);
    trial->cases++;
    return true;
}

static trial_t try_seeded_cases(const algorithm_t *algorithm, bool injects) {
    const disperse_algorithm *base = algorithm->base;
    trial_t trial = {program_of(algorithm), injects};
    cases_t cases = {base->trees_only, base->rooted_only, visit, &trial};
    for (trial.seed = 1; trial.seed <= SEEDS; trial.seed++)
        cases_visit_seeded(&cases, trial.seed, feasible_nodes(base->name, MAX_NODES));
    program_destroy(&trial.program);
    return trial;
}

static void orders_change_no_robot(void **state) {
    (void)state;
    for (const algorithm_t *const *algorithm = builtin_algorithms; *algorithm; algorithm++)
        assert_int_equal(try_seeded_cases(*algorithm, false).cases, SEEDS);
}

static void newcomers_disperse_whenever_they_come(void **state) {
    (void)state;
    size_t tried = 0;
    for (const algorithm_t *const *algorithm = builtin_algorithms; *algorithm; algorithm++) {
        if (!(*algorithm)->base->takes_newcomers) continue;
        trial_t trial = try_seeded_cases(*algorithm, true);
        assert_in_range(trial.newcomers_in_mid_run, SEEDS / 2, trial.newcomers - SEEDS / 5);
        tried++;
    }
    assert_true(tried >= 7);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(orders_change_no_robot),
        cmocka_unit_test(newcomers_disperse_whenever_they_come),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
