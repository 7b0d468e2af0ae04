#include "tools/trial.h"

#include "common/clock.h"

#include <inttypes.h>

bool trial_run(trial_t *trial, program_t *program, err_t *err) {
    scenario_t *scenario = &trial->scenario;
    scenario->in_process = true;
    if (!program_prepare(program, scenario, err)) return false;

    world_t *world = trial->world = scenario_world(scenario);
    barrier_t *barrier = barrier_new(world, scenario->wake_all);
    uint64_t limit =
        trial->max_rounds ? trial->max_rounds : scenario_round_limit(scenario, world->robot_count);
    result_t *result = &trial->result;
    double start = clock_seconds();
    bool sound = true;
    while (sound && !world_is_settled(world))
        sound = barrier_play(barrier, program_engine(program), limit, &result->reason);

    result->run_seconds = clock_seconds() - start;
    result->dispersed = sound && world_check_dispersed(world, &result->reason);
    result->robot_count = world->robot_count;
    result->totals = world->totals;
    barrier_destroy(&barrier);
    return true;
}

void trial_clear(trial_t *trial) {
    world_destroy(&trial->world);
}

bool trial_judge(const trial_t *trial, err_t *err) {
    const scenario_t *scenario = &trial->scenario;
    const totals_t *totals = &trial->result.totals;
    if (!trial->result.dispersed) return FAIL(err, "%s", trial->result.reason.text);
    if (scenario->round_bound && totals->rounds > scenario->round_bound)
        return FAIL(err, "it took %" PRIu64 " rounds, above its bound of %" PRIu64, totals->rounds,
                    scenario->round_bound);
    if (scenario->memory_bound && totals->memory_bits > scenario->memory_bound)
        return FAIL(err, "a robot kept %" PRIu64 " bits, above its bound of %" PRIu64,
                    totals->memory_bits, scenario->memory_bound);
    return true;
}
