#include "tools/engine/program.h"

#include "common/codec.h"
#include "common/hash.h"
#include "common/log.h"
#include "common/signals.h"
#include "coordinator/graph/measure.h"
#include "coordinator/server/session.h"
#include "robot/loader.h"
#include "robot/stepper.h"
#include "tools/engine/guard.h"
#include "tools/engine/interpreter.h"

enum { DEFAULT_TIMEOUT_SECONDS = 60 };

struct program {
    engine_t engine; /* first, so that the engine is the program */
    const char *source;
    const Wire__Algorithm *description;
    Wire__Algorithm joined; /* what that points to, if it comes from robots */
    double timeout;
    arena_t arena;

    interpreter_t *interpreter; /* for Python; the rest is for C */
    const disperse_algorithm *algorithm;
    stepper_t *stepper;
    bool trusted, takes_shortcuts;
    bool guarded; /* it may crash or hang */
};

typedef struct {
    stepper_t *stepper;
    request_t *request;
    turn_t *turn;
} step_call_t;

static bool call_step(void *context, err_t *err) {
    step_call_t *call = context;
    return stepper_run(call->stepper, call->request, call->turn, err);
}

static bool step(program_t *program, request_t *request, turn_t *turn, err_t *err) {
    if (!program->guarded) return stepper_run(program->stepper, request, turn, err);
    return guard_call(call_step, &(step_call_t){program->stepper, request, turn}, program->timeout,
                      err);
}

static bool ask(engine_t *engine, barrier_t *barrier, err_t *err) {
    program_t *program = (program_t *)engine;
    if (program->interpreter)
        return interpreter_ask(program->interpreter, barrier, program->timeout, err);
    const wave_t *wave = barrier_wave(barrier);
    for (size_t i = 0; i < wave->count; i++) {
        disperse_id robot = wave->robots[i];
        if (signals_caught()) return FAIL(err, "interrupted");
        request_t *request = program->trusted ? barrier_request_split(barrier, robot)
                                              : barrier_request(barrier, robot);
        request->hears_the_same = i > 0;
        turn_t turn;
        if (!step(program, request, &turn, err)) return blame(err, wave->round, robot);
        if (!barrier_answer(barrier, robot, &turn, err)) return false;
    }
    return true;
}

static program_t *program_new(const char *source) {
    program_t *program = NEW(program_t);
    program->engine.ask = ask;
    program->source = arena_copy(&program->arena, source, strlen(source) + 1, 1);
    program->timeout = DEFAULT_TIMEOUT_SECONDS;
    return program;
}

static program_t *program_in_c(const char *source, const algorithm_t *algorithm) {
    program_t *program = program_new(source);
    Wire__Algorithm *description = encode_algorithm(&program->arena, algorithm);
    hash_t hash = algorithm_is_shared_object(source) ? hash_of_file(source) : (hash_t){0};
    description->hash = arena_copy(&program->arena, hash.text, sizeof hash.text, 1);
    program->description = description;
    program->algorithm = algorithm->base;
    program->stepper = stepper_new(algorithm);
    program->trusted = algorithm->trusted;
    program->takes_shortcuts = algorithm->traits.takes_shortcuts;
    program->guarded = algorithm_is_shared_object(source);
    return program;
}

static program_t *program_in_python(const char *source, err_t *err) {
    program_t *program = program_new(source);
    if ((program->interpreter = interpreter_open(program->source, err))) {
        program->description = interpreter_algorithm(program->interpreter);
    } else {
        program_destroy(&program);
    }
    return program;
}

program_t *program_of(const algorithm_t *algorithm) {
    return program_in_c(algorithm->base->name, algorithm);
}

program_t *program_joined(void) {
    program_t *program = program_new(PROGRAM_JOINED);
    wire__algorithm__init(&program->joined);
    program->joined.global = program->joined.takes_newcomers = true;
    program->joined.survives = DISPERSE_LOSSES | DISPERSE_SCHEDULER | DISPERSE_CHANGES;
    program->description = &program->joined;
    return program;
}

void program_describe(program_t *program, const Wire__Algorithm *description) {
    arena_t *arena = &program->arena;
    const Wire__Algorithm *copy =
        codec_unpack(arena, &wire__algorithm__descriptor, codec_pack(arena, &description->base));
    program->joined = *(const Wire__Algorithm *)alloc_checked((void *)copy);
}

bool program_is_joined(const program_t *program) {
    return program->description == &program->joined;
}

program_t *program_open(const char *source, err_t *err) {
    if (strcmp(source, PROGRAM_JOINED) == 0) {
        err_set(err, "--algorithm joined is for disperse-coordinator, whose robots bring the "
                     "algorithm; this command runs it itself, and needs its name or its file");
        return NULL;
    }
    if (algorithm_is_python(source)) return program_in_python(source, err);
    algorithm_t algorithm;
    return algorithm_load(source, &algorithm, err) ? program_in_c(source, &algorithm) : NULL;
}

void program_set_timeout(program_t *program, double seconds) {
    program->timeout = seconds;
}

void program_destroy(program_t **program) {
    if (!*program) return;
    interpreter_destroy(&(*program)->interpreter);
    stepper_destroy(&(*program)->stepper);
    arena_clear(&(*program)->arena);
    free(*program);
    *program = NULL;
}

void program_guard(program_t *program) {
    program->guarded = true;
}

const Wire__Algorithm *program_algorithm(const program_t *program) {
    return program->description;
}

bool program_is_builtin(const program_t *program) {
    return !program_is_joined(program) && !algorithm_is_shared_object(program->source) &&
           !algorithm_is_python(program->source);
}

bool program_takes_shortcuts(const program_t *program) {
    return program->takes_shortcuts;
}

engine_t *program_engine(program_t *program) {
    return &program->engine;
}

static uint64_t evaluate(const disperse_bound *bound, const disperse_size *size) {
    return bound->limit ? bound->limit(size) : 0;
}

typedef struct {
    const disperse_algorithm *algorithm;
    const disperse_size *size;
    bounds_t *bounds;
} bounds_call_t;

static bool call_bounds(void *context, err_t *err) {
    (void)err;
    bounds_call_t *call = context;
    *call->bounds = (bounds_t){evaluate(&call->algorithm->rounds, call->size),
                               evaluate(&call->algorithm->memory_bits, call->size)};
    return true;
}

static bool find_bounds(program_t *program, const disperse_size *size, bounds_t *bounds,
                        err_t *err) {
    if (program->interpreter)
        return interpreter_bounds(program->interpreter, size, program->timeout, bounds, err);
    bounds_call_t call = {program->algorithm, size, bounds};
    return program->guarded ? guard_call(call_bounds, &call, program->timeout, err)
                            : call_bounds(&call, err);
}

static void measure_diameter(scenario_t *scenario) {
    scenario->diameter = graph_diameter(scenario->graph, &scenario->diameter_exact);
    if (scenario->diameter_exact || !(scenario->algorithm->knows & DISPERSE_KNOWS_DIAMETER)) return;
    log_note("%s knows the diameter; finding it exactly may take a search from each of %u nodes",
             scenario->algorithm->name, scenario->graph->node_count);
    scenario->diameter = graph_exact_diameter(scenario->graph);
    scenario->diameter_exact = true;
}

bool program_prepare(program_t *program, scenario_t *scenario, err_t *err) {
    scenario->algorithm = program->description;
    scenario->algorithm_source = program->source;
    if (!scenario_check(scenario, err)) return false;

    /* Outside what it was written for, a built-in algorithm may crash as a user's may. */
    program->guarded = !program_is_builtin(program) || scenario_hazards(scenario);
    scenario->wake_all |= scenario_hazards(scenario) != 0;
    measure_diameter(scenario);
    disperse_size size = scenario_size(scenario);
    bounds_t bounds = {0};
    if (!program_is_joined(program) && !find_bounds(program, &size, &bounds, err))
        return FAIL_IN(err, "the bounds of %s", program->description->name);
    scenario->round_bound = bounds.rounds;
    scenario->memory_bound = bounds.memory_bits;
    return true;
}

result_t program_play(program_t *program, scenario_t *scenario, uint64_t max_rounds,
                      world_t **world) {
    session_t session = {scenario, .engine = &program->engine, .max_rounds = max_rounds};
    result_t result = {.robot_count = scenario->placement.robot_count};
    scenario->in_process = true;
    if (program_prepare(program, scenario, &result.reason)) {
        session.world = scenario_world(scenario);
        result = session_play(&session);
    }
    if (world) {
        *world = session.world;
    } else {
        world_destroy(&session.world);
    }
    session_clear(&session);
    return result;
}
