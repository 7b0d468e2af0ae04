#include "tools/check/pin.h"

/* A longer list would be no help to a reader. */
enum { MOST_ROUNDS = 256, MOST_MISHAPS = 500 };

typedef struct {
    script_t *script;
    part_t part;
    const world_t *world;
} scribe_t;

static bool note_onset(void *context, const onset_t *onset, err_t *err) {
    const scribe_t *scribe = context;
    return script_note(scribe->script, scribe->part, scribe->world, onset) ||
           FAIL(err, "the graph was rewired");
}

/* Plays the specimen up to a round, or to its end, and adds that part's doings to `script`. */
static void transcribe(const specimen_t *specimen, program_t *program, uint64_t seed, part_t part,
                       uint64_t last_round, script_t *script) {
    scenario_t scenario = {.graph = specimen->graph,
                           .placement = specimen->placement,
                           .seed = seed,
                           .adversary = script_spec(&specimen->script)};
    err_t end;
    if (program_prepare(program, &scenario, &end)) {
        world_t *world = scenario_world(&scenario);
        barrier_t *barrier = scenario_barrier(&scenario, world, scenario.wake_all, &end);
        scribe_t scribe = {script, part, world};
        barrier_listen(barrier, note_onset, &scribe);
        while (!world_is_settled(world) &&
               barrier_play(barrier, program_engine(program), last_round, &end))
            continue;
        barrier_destroy(&barrier);
        world_destroy(&world);
    }
    script_free_spec(&scenario.adversary);
}

static bool pin_part(specimen_t *specimen, program_t *program, const uint64_t *seed, part_t part,
                     shrink_test *fails, void *context) {
    for (uint64_t rounds = 1; rounds <= MOST_ROUNDS; rounds *= 2) {
        specimen_t candidate = {specimen->graph, specimen->placement,
                                script_copy(&specimen->script)};
        candidate.script.texts[part] = NULL;
        transcribe(specimen, program, *seed, part, rounds, &candidate.script);
        if (candidate.script.mishaps.count <= MOST_MISHAPS && fails(context, &candidate)) {
            VEC_FREE(&specimen->script.mishaps);
            specimen->script = candidate.script;
            return true;
        }
        VEC_FREE(&candidate.script.mishaps);
    }
    return false;
}

bool pin_adversary(specimen_t *specimen, program_t *program, const uint64_t *seed,
                   shrink_test *fails, void *context) {
    bool pinned = false;
    for (part_t part = 0; part < PARTS; part++)
        if (specimen->script.texts[part])
            pinned |= pin_part(specimen, program, seed, part, fails, context);
    return pinned;
}
