/* --algorithm joined: the run waits for a robot to say what the algorithm is. */
#include "common/clock.h"
#include "common/log.h"
#include "tools/engine/description.h"
#include "tools/run/run_private.h"

#include <math.h>

static bool is_described(const run_t *run) {
    return *program_algorithm(run->program)->name;
}

/* The options have been checked for any algorithm, so what fails here is the robot's fault. */
static bool check_fitness(const run_t *run, const Wire__Algorithm *algorithm, err_t *err) {
    scenario_t scenario = run->scenario;
    scenario.algorithm = algorithm;
    scenario.adversary = (adversary_spec){0};
    interventions_t plan = {0};
    err_t cause;
    bool fit = scenario_check(&scenario, &cause) &&
               (!run->session.world || interventions_plan(&plan, &scenario, &cause));
    interventions_clear(&plan);
    if (fit) return true;
    gate_complain(run->robots_gate, "%s", cause.text); /* It may name nodes. */
    return FAIL(err, "its algorithm is not meant for this run; the coordinator's log says why");
}

bool run_check_description(void *context, const Wire__Hello *hello, err_t *err) {
    run_t *run = context;
    if (is_described(run)) return description_match(program_algorithm(run->program), hello, err);
    if (!description_check(hello, err) || !check_fitness(run, hello->description, err))
        return false;
    program_describe(run->program, hello->description);
    log_note("the algorithm is %s, as a robot on %.64s describes it", hello->algorithm,
             *hello->name ? hello->name : hello->host);
    return true;
}

bool run_await_description(run_t *run, err_t *err) {
    if (is_described(run)) return true;
    double patience = run->options->patience;
    double deadline = patience > 0 ? clock_seconds() + patience : (double)INFINITY;
    steering_t *steering = &run->session.steering;
    steering->awaited = "a robot to describe the algorithm";
    log_note("waiting for %s", steering->awaited);
    while (!is_described(run)) {
        if ((run->gave_up = clock_seconds() >= deadline))
            return FAIL(err, "no robot described an algorithm in %g s (--patience)", patience);
        if (!loop_turn(&run->loop, deadline, err)) return false;
    }
    steering->awaited = NULL;
    return run_adopt_description(run, err);
}
