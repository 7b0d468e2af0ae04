#include "tools/engine/program.h"

#include "common/codec.h"
#include "coordinator/graph/measure.h"
#include "robot/loader.h"
#include "robot/stepper.h"

struct program {
    engine_t engine; /* first, so that the engine is the program */
    const char *source;
    const Wire__Algorithm *description;
    const disperse_algorithm *algorithm;
    stepper_t *stepper;
    arena_t arena;
};

static bool ask(engine_t *engine, barrier_t *barrier, err_t *err) {
    program_t *program = (program_t *)engine;
    const wave_t *wave = barrier_wave(barrier);
    for (size_t i = 0; i < wave->count; i++) {
        disperse_id robot = wave->robots[i];
        request_t request = barrier_request(barrier, robot);
        turn_t turn;
        if (!stepper_run(program->stepper, &request, &turn, err))
            return blame(err, wave->round, robot);
        if (!barrier_answer(barrier, robot, &turn, err)) return false;
    }
    return true;
}

program_t *program_of(const disperse_algorithm *algorithm) {
    program_t *program = NEW(program_t);
    program->engine.ask = ask;
    program->source = algorithm->name;
    program->description = encode_algorithm(&program->arena, algorithm);
    program->algorithm = algorithm;
    program->stepper = stepper_new(algorithm);
    return program;
}

program_t *program_open(const char *source, err_t *err) {
    const disperse_algorithm *algorithm = algorithm_load(source, err);
    if (!algorithm) return NULL;
    program_t *program = program_of(algorithm);
    program->source = arena_copy(&program->arena, source, strlen(source) + 1, 1);
    return program;
}

void program_destroy(program_t **program) {
    if (!*program) return;
    stepper_destroy(&(*program)->stepper);
    arena_clear(&(*program)->arena);
    free(*program);
    *program = NULL;
}

const Wire__Algorithm *program_algorithm(const program_t *program) {
    return program->description;
}

bool program_is_builtin(const program_t *program) {
    return !algorithm_is_shared_object(program->source) && !algorithm_is_python(program->source);
}

engine_t *program_engine(program_t *program) {
    return &program->engine;
}

static uint64_t evaluate(const disperse_bound *bound, const disperse_size *size) {
    return bound->limit ? bound->limit(size) : 0;
}

bool program_prepare(program_t *program, scenario_t *scenario, err_t *err) {
    const graph_t *graph = scenario->graph;
    scenario->algorithm = program->description;
    scenario->algorithm_source = program->source;
    if (!scenario_check(scenario, err)) return false;

    scenario->diameter = graph_diameter(graph, &scenario->diameter_exact);
    disperse_size size = {graph->node_count, graph->edge_count, graph->max_degree,
                          scenario->diameter, scenario->placement.robot_count};
    scenario->round_bound = evaluate(&program->algorithm->rounds, &size);
    scenario->memory_bound = evaluate(&program->algorithm->memory_bits, &size);
    return true;
}
