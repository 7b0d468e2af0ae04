/* scripts/simulate */
#include "common/link.h"
#include "common/log.h"
#include "common/process.h"
#include "common/random.h"
#include "common/signals.h"
#include "common/text.h"
#include "tests/simulation/sandbox.h"
#include "tools/report.h"

#include <inttypes.h>

typedef struct {
    uint64_t runs, hash, faults[FAULT_KINDS];
    VEC(uint64_t) failures;
} tally_t;

static void add(tally_t *tally, const seed_outcome *outcome) {
    const story_t *story = &outcome->story;
    const char *failure = outcome->trace.failure.text;
    tally->runs++;
    tally->hash = random_mix(tally->hash + outcome->trace.hash);
    for (size_t kind = 0; kind < FAULT_KINDS; kind++) tally->faults[kind] += story->faults[kind];
    if (!*failure) return;
    VEC_PUSH(&tally->failures, story->seed);
    log_note("seed %" PRIu64 "%s%s: %.*s", story->seed, story->situation ? " of " : "",
             story->situation ? story->situation->name : "", (int)strcspn(failure, "\n"), failure);
}

static void print_json(const tally_t *tally) {
    json_t *failures = json_array(), *faults = json_object();
    FOR_EACH (seed, &tally->failures)
        json_array_append_new(failures, json_integer((json_int_t)*seed));
    for (size_t kind = 0; kind < FAULT_KINDS; kind++)
        json_object_set_new(faults, fault_name(kind),
                            json_integer((json_int_t)tally->faults[kind]));
    json_write_line(stdout, json_pack("{sI so so so}", "runs", (json_int_t)tally->runs, "failures",
                                      failures, "faults", faults, "trace",
                                      json_sprintf("%016" PRIx64, tally->hash)));
}

static void print_text(const tally_t *tally) {
    uint64_t faults = 0;
    for (size_t kind = 0; kind < FAULT_KINDS; kind++) faults += tally->faults[kind];
    printf("%" PRIu64 " seed%s with %" PRIu64 " fault%s: %zu failed; trace %016" PRIx64 "\n",
           tally->runs, plural(tally->runs), faults, plural(faults), tally->failures.count,
           tally->hash);
    if (tally->failures.count && tally->runs > 1)
        puts("to read one, give --first SEED --seeds 1 --trace");
}

static bool play_seeds(tally_t *tally, const cli_args *args, const situation_t *situation,
                       err_t *err) {
    uint64_t seeds = 1000, first = 1;
    if (!cli_unsigned(args, "seeds", 1, UINT32_MAX, &seeds, err) ||
        !cli_unsigned(args, "first", 0, INT64_MAX - UINT32_MAX, &first, err))
        return false;
    for (uint64_t played = 0; played < seeds; played++) {
        seed_outcome outcome = {{first + played, situation}};
        if (!sandbox_play(&outcome, cli_has(args, "trace"), err)) return false;
        signals_pass_on();
        add(tally, &outcome);
        if (log_progress_due())
            log_progress(played, seeds, "%" PRIu64 " seeds, %zu failed", tally->runs,
                         tally->failures.count);
    }
    log_progress_clear();
    return true;
}

static bool play(tally_t *tally, const cli_args *args, err_t *err) {
    const char *name = cli_text(args, "situation", NULL);
    if (!name) return play_seeds(tally, args, NULL, err);
    const situation_t *situation;
    for (size_t i = 0; (situation = situation_at(i)); i++)
        if ((strcmp(name, "all") == 0 || strcmp(name, situation->name) == 0) &&
            !play_seeds(tally, args, situation, err))
            return false;
    return tally->runs || FAIL(err, "tests/simulation/swarm/situations.c has no '%s'", name);
}

static int run(const cli_args *args) {
    tally_t tally = {0};
    err_t err;
    link_init(); /* Once, and not for each seed. */
    signals_catch();
    bool played = play(&tally, args, &err), passed = !tally.failures.count;
    if (played) (cli_has(args, "json") ? print_json : print_text)(&tally);
    VEC_FREE(&tally.failures);
    return played ? passed ? EXIT_SUCCESS : EXIT_FAILURE : log_failure(&err, EXIT_BAD_INPUT);
}

static const cli_option options[] = {
    {"seeds", "N", "How many seeds to play. Default 1000."},
    {"first", "S", "The first of them. Default 1."},
    {"situation", "NAME", "Play them in a situation that once failed, or in each with all."},
    {"trace", NULL, "Print every message, fault and line of a log."},
    {"json", NULL, "Print the outcome as one JSON object."},
    {0},
};

static const cli_command simulate_command = {
    .name = "scripts/simulate",
    .summary = "test the real swarm over a simulated network, clock and disk",
    .description = "Each seed draws a run and a mix of faults, and plays them on the real "
                   "coordinator, robots and clients. One seed always gives one trace.\n"
                   "The exit status is 1 if a seed failed.",
    .options = {options},
    .examples = {{"Ten thousand seeds", "scripts/simulate --seeds 10000"},
                 {"All that happens under one", "scripts/simulate --first 42 --seeds 1 --trace"}},
    .run = run,
};

int main(int argc, char **argv) {
    process_bind_symbols(argv);
    return cli_main(&simulate_command, argc, argv);
}
