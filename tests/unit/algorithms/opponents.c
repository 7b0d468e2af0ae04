#include "tests/unit/algorithms/opponents.h"

#include "common/random.h"

#include <inttypes.h>

static uint32_t up_to(random_t *random, uint32_t most) {
    return 1 + (uint32_t)random_below(random, most);
}

/* Runs are mostly short, so early rounds are the likeliest. */
static uint32_t draw_round(random_t *random) {
    return up_to(random, 1U << up_to(random, 6));
}

/* "3@1,5@2-4": one robot for sure, and each other by chance. */
static char *draw_list(random_t *random, const char *prefix, uint32_t robots, bool with_spans) {
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    const char *before = prefix;
    for (uint32_t robot = 1, sure = up_to(random, robots); robot <= robots; robot++) {
        if (robot != sure && random_below(random, 4)) continue;
        uint32_t round = draw_round(random);
        fprintf(out, "%s%u@%u", before, robot, round);
        if (with_spans) fprintf(out, "-%u", round + draw_round(random) - 1);
        before = ",";
    }
    fclose(out);
    return text;
}

static char *draw_losses(random_t *random, uint32_t robots) {
    uint64_t form = random_below(random, 3);
    if (!form) return draw_list(random, "", robots, false);
    uint32_t most = up_to(random, up_to(random, robots));
    return alloc_printf("%s:%u", form == 1 ? "random" : "nasty", most);
}

static char *draw_scheduler(random_t *random, uint32_t robots) {
    static const char *const forms[] = {"coin", "one", "starve", "nasty"};
    uint64_t form = random_below(random, COUNT_OF(forms) + 1);
    return form < COUNT_OF(forms) ? alloc_string(forms[form])
                                  : draw_list(random, "skip:", robots, true);
}

bool opponent_may_cut(const graph_t *graph, const char *cut) {
    err_t err;
    adversary_t *adversary =
        adversary_new(&(adversary_spec){.changes = cut}, graph, 0, false, 0, &err);
    bool allowed = adversary;
    adversary_destroy(&adversary);
    return allowed;
}

static char *draw_changes(random_t *random, const graph_t *graph) {
    static const char *const forms[] = {"cut", "rewire", "nasty"};
    if (graph->edge_count && !random_below(random, COUNT_OF(forms) + 1)) {
        node_t node = (node_t)random_below(random, graph->node_count);
        node_t far = graph_neighbour(graph, node, up_to(random, graph_degree(graph, node)));
        uint32_t round = draw_round(random);
        char *cut = alloc_printf("cut:%u-%u@%u-%u", node, far, round, round + up_to(random, 4) - 1);
        if (opponent_may_cut(graph, cut)) return cut;
        free(cut);
    }
    return alloc_string(forms[random_below(random, COUNT_OF(forms))]);
}

void opponent_draw(scenario_t *scenario, uint32_t kinds, uint64_t seed) {
    random_t random = {random_mix(seed)};
    uint32_t chosen = 0, robots = scenario->placement.robot_count;
    while (kinds && !chosen) chosen = kinds & (uint32_t)random_next(&random);
    scenario->seed = seed;
    adversary_spec *spec = &scenario->adversary;
    if (chosen & DISPERSE_LOSSES) spec->lose = draw_losses(&random, robots);
    if (chosen & DISPERSE_SCHEDULER) spec->scheduler = draw_scheduler(&random, robots);
    if (chosen & DISPERSE_CHANGES) spec->changes = draw_changes(&random, scenario->graph);
}

void opponent_clear(scenario_t *scenario) {
    free((char *)scenario->adversary.lose);
    free((char *)scenario->adversary.scheduler);
    free((char *)scenario->adversary.changes);
    scenario->adversary = (adversary_spec){0};
}

char *opponent_options(const scenario_t *scenario) {
    const adversary_spec *spec = &scenario->adversary;
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    if (spec->lose) fprintf(out, " --lose %s", spec->lose);
    if (spec->scheduler) fprintf(out, " --scheduler %s", spec->scheduler);
    if (spec->changes) fprintf(out, " --changes %s", spec->changes);
    if (scenario->seed > 1) fprintf(out, " --seed %" PRIu64, scenario->seed);
    fclose(out);
    return text;
}
