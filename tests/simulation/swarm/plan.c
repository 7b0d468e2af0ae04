#include "tests/simulation/swarm/plan.h"

#include "robot/algorithms/builtin.h"
#include "tests/simulation/kernel/chance.h"

enum { MOST_NODES = 12, MOST_ROBOTS = 7, LATEST_INTERVENTION = 8 };

/* Each has an even chance, and then those that use most of the server have another: the bus,
 * injections and losses. */
static const algorithm_t *draw_algorithm(void) {
    static const algorithm_t *const favoured[] = {&builtin_dfs, &builtin_dfs, &builtin_slide,
                                                  &builtin_dfs_restart, &builtin_dfs_solo};
    size_t count = 0;
    while (builtin_algorithms[count]) count++;
    return chance_one_in(2) ? CHANCE_AMONG(favoured) : builtin_algorithms[CHANCE_INDEX(count)];
}

static void draw_graph(plan_t *plan) {
    static const char *const trees[] = {"tree", "path", "star"}, *const cyclic[] = {"ring",
                                                                                    "complete"};
    unsigned nodes = plan->nodes = chance_between(4, MOST_NODES);
    if (plan->algorithm->base->trees_only || chance_one_in(3)) {
        words_add(&plan->scenario, "--graph %s:%u", CHANCE_AMONG(trees), nodes);
    } else if (chance_one_in(3)) {
        words_add(&plan->scenario, "--graph %s:%u", CHANCE_AMONG(cyclic), nodes);
    } else {
        words_add(&plan->scenario, "--graph gnm:%u,%u", nodes, nodes + chance_between(0, 2));
    }
    if (chance_one_in(2)) words_add(&plan->scenario, "--ports random");
}

static void draw_start(plan_t *plan) {
    plan->robots = chance_one_in(16) ? 1 : chance_between(2, MIN(plan->nodes, MOST_ROBOTS));
    plan->joined = chance_one_in(10);
    if (plan->algorithm->base->rooted_only || chance_one_in(3)) return;
    bool clusters = plan->robots >= 2 && !plan->joined && chance_one_in(2);
    words_add(&plan->scenario, "--place %s", clusters ? "clusters:2" : "random");
}

/* Returns whether there is one. */
static bool draw_adversary(plan_t *plan) {
    static const char *const losses[] = {"random:1", "nasty:1", "1@2"},
                             *const schedulers[] = {"coin", "one", "starve", "nasty"},
                             *const changes[] = {"cut", "rewire", "nasty"};
    size_t before = strlen(plan->scenario.text);
    if (plan_survives(plan, DISPERSE_LOSSES) && plan->robots > 2 && !plan->joined &&
        chance_one_in(4))
        words_add(&plan->scenario, "--lose %s", CHANCE_AMONG(losses));
    if (plan_survives(plan, DISPERSE_SCHEDULER) && chance_one_in(4))
        words_add(&plan->scenario, "--scheduler %s", CHANCE_AMONG(schedulers));
    if (plan_survives(plan, DISPERSE_CHANGES) && chance_one_in(3))
        words_add(&plan->scenario, "--changes %s", CHANCE_AMONG(changes));
    return strlen(plan->scenario.text) > before;
}

static void draw_interventions(plan_t *plan) {
    unsigned round = chance_between(1, LATEST_INTERVENTION);
    if (plan->joined) return;
    if (plan_survives(plan, DISPERSE_LOSSES) && plan->robots > 3 && chance_one_in(8))
        words_add(&plan->interventions, "--intervene lose:%u@%u", chance_between(1, plan->robots),
                  round);
    if (plan->algorithm->base->takes_newcomers && plan->robots < plan->nodes && chance_one_in(8)) {
        words_add(&plan->interventions, "--intervene inject:%u@%u", CHANCE_INDEX(plan->nodes),
                  round);
        plan->planned_injections++;
    }
}

static void draw_service(plan_t *plan, bool may_lose_the_gone) {
    static const unsigned timeouts[] = {0, 1, 3, 60};
    words_t *service = &plan->service;
    plan->keys = chance_one_in(2);
    plan->series = chance_one_in(2);
    plan->paused = chance_one_in(12);
    plan->open = plan->algorithm->base->takes_newcomers && chance_one_in(2);
    plan->lingers = chance_one_in(2);
    plan->lose_gone = may_lose_the_gone && chance_one_in(2);
    if (plan->lose_gone) {
        words_add(service, "--timeout 0.%u", chance_between(1, 9));
    } else {
        words_add(service, "--timeout %u", CHANCE_AMONG(timeouts));
    }
    if (chance_one_in(8)) words_add(service, "--patience 5");
    if (chance_one_in(4)) words_add(service, "--round-delay %u", chance_spread(1, 100));
    if (chance_one_in(2)) words_add(service, "--backlog %u", chance_between(0, 2));
    if (plan->observers && chance_one_in(4)) words_add(service, "--await-observer");
}

plan_t plan_draw(void) {
    plan_t plan = {draw_algorithm()};
    words_add(&plan.scenario, "--seed %u", chance_between(1, 1000));
    if (chance_one_in(8)) words_add(&plan.scenario, "--wake all");
    draw_graph(&plan);
    draw_start(&plan);
    bool has_adversary = draw_adversary(&plan);
    draw_interventions(&plan);
    plan.spares = chance_between(0, 2);
    plan.observers = chance_between(0, 2);
    plan.stay = chance_one_in(8);
    /* Beside another adversary, no options repeat the losses of --lose-gone. */
    draw_service(&plan, plan_survives(&plan, DISPERSE_LOSSES) && !has_adversary);
    return plan;
}
