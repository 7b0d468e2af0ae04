#include "tools/lab/verdict.h"

#include <inttypes.h>

static bool same_run(const result_t *a, const result_t *b) {
    return a->dispersed == b->dispersed && a->totals.move_hash == b->totals.move_hash &&
           a->totals.rounds == b->totals.rounds && a->totals.broadcasts == b->totals.broadcasts &&
           a->totals.memory_bits == b->totals.memory_bits;
}

static void explain_broken_order(const result_t *asleep, const result_t *awake, err_t *reason) {
    if (awake->dispersed) {
        err_set(reason,
                "the run takes %" PRIu64 " rounds, %" PRIu64 " broadcasts and %" PRIu64
                " bits with digest %s; without it %" PRIu64 ", %" PRIu64 " and %" PRIu64 " with %s",
                awake->totals.rounds, awake->totals.broadcasts, awake->totals.memory_bits,
                totals_digest(&awake->totals).text, asleep->totals.rounds,
                asleep->totals.broadcasts, asleep->totals.memory_bits,
                totals_digest(&asleep->totals).text);
    } else {
        *reason = awake->reason;
    }
    err_wrap(reason, "a robot under a standing order would have acted; with --wake all");
}

verdict_t verdict_on(program_t *program, const graph_t *graph, const placement_t *placement,
                     uint64_t max_rounds) {
    scenario_t scenario = {.graph = graph, .placement = *placement}, all_awake = scenario;
    all_awake.wake_all = true;
    result_t asleep = program_play(program, &scenario, max_rounds, NULL);
    const totals_t *totals = &asleep.totals;
    verdict_t verdict = {.round_ratio = ratio_to_bound(totals->rounds, scenario.round_bound),
                         .memory_ratio =
                             ratio_to_bound(totals->memory_bits, scenario.memory_bound)};
    if (!scenario_judge(&scenario, &asleep, &verdict.reason)) {
        verdict.fault = asleep.dispersed ? FAULT_OVER_BOUND : FAULT_NOT_DISPERSED;
        return verdict;
    }
    result_t awake = program_play(program, &all_awake, max_rounds, NULL);
    if (same_run(&asleep, &awake)) return verdict;

    result_t again = program_play(program, &scenario, max_rounds, NULL);
    if (same_run(&asleep, &again)) {
        verdict.fault = FAULT_BROKEN_ORDER;
        explain_broken_order(&asleep, &awake, &verdict.reason);
    } else {
        verdict.fault = FAULT_IMPURE;
        err_set(&verdict.reason, "one input gave two different runs: the algorithm draws random "
                                 "numbers, or keeps something outside its declared memory");
    }
    return verdict;
}
