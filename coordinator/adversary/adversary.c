#include "coordinator/adversary/parts.h"

struct adversary {
    uint64_t seed;
    losses_t losses;
    scheduler_t scheduler;
    changes_t changes;
};

const cli_option adversary_options[] = {
    {"lose", "ROBOTS",
     "Lose robots for good: 5@4,2@9 loses robot 5 before round 4, and so on. random:F and nasty:F "
     "lose at most F, by the seed. Default none."},
    {"scheduler", "WHO",
     "Who is active in a round: all (the default), coin, one, starve, nasty, or all but those in "
     "skip:ROBOT@ROUND,..."},
    {"changes", "HOW",
     "How the graph changes before each round: none (the default), cut, rewire, nasty, or "
     "cut:NODE-NODE@ROUND,..."},
    {0},
};

adversary_spec adversary_spec_from_args(const cli_args *args) {
    return (adversary_spec){cli_text(args, "lose", NULL), cli_text(args, "scheduler", NULL),
                            cli_text(args, "changes", NULL), cli_has(args, "lose-gone")};
}

static bool is_chosen(const char *text, const char *calm) {
    return text && *text && strcmp(text, calm) != 0;
}

uint32_t adversary_kinds(const adversary_spec *spec) {
    uint32_t kinds = 0;
    if (is_chosen(spec->lose, "none") || spec->lose_gone) kinds |= DISPERSE_LOSSES;
    if (is_chosen(spec->scheduler, "all")) kinds |= DISPERSE_SCHEDULER;
    if (is_chosen(spec->changes, "none")) kinds |= DISPERSE_CHANGES;
    return kinds;
}

char *adversary_name_kinds(uint32_t kinds) {
    static const char *const names[] = {"losses", "a scheduler", "changes of the graph"};
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (!(kinds >> i & 1)) continue;
        if (ftell(out)) fputs(kinds >> i > 1 ? ", " : " and ", out);
        fputs(names[i], out);
    }
    fclose(out);
    return text;
}

char *adversary_describe(const adversary_spec *spec) {
    uint32_t kinds = adversary_kinds(spec);
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    if (is_chosen(spec->lose, "none")) fprintf(out, "--lose %s ", spec->lose);
    if (spec->lose_gone) fputs("--lose-gone ", out);
    if (kinds & DISPERSE_SCHEDULER) fprintf(out, "--scheduler %s ", spec->scheduler);
    if (kinds & DISPERSE_CHANGES) fprintf(out, "--changes %s ", spec->changes);
    fclose(out);
    if (size) text[size - 1] = '\0';
    return text;
}

static bool read_parts(adversary_t *adversary, const adversary_spec *spec, const graph_t *graph,
                       uint32_t robots, bool open, err_t *err) {
    uint32_t highest_id = open ? graph->node_count : robots;
    if (is_chosen(spec->lose, "none") &&
        !losses_read(&adversary->losses, spec->lose, robots, highest_id, adversary->seed, err))
        return FAIL_IN(err, "--lose %.80s", spec->lose);
    if (is_chosen(spec->scheduler, "all") &&
        !scheduler_read(&adversary->scheduler, spec->scheduler, highest_id, err))
        return FAIL_IN(err, "--scheduler %.80s", spec->scheduler);
    if (is_chosen(spec->changes, "none") &&
        !changes_read(&adversary->changes, spec->changes, graph, err))
        return FAIL_IN(err, "--changes %.80s", spec->changes);
    return true;
}

adversary_t *adversary_new(const adversary_spec *spec, const graph_t *graph, uint32_t robots,
                           bool open, uint64_t seed, err_t *err) {
    adversary_t *adversary = NEW(adversary_t);
    adversary->seed = seed;
    if (!read_parts(adversary, spec, graph, robots, open, err)) adversary_destroy(&adversary);
    return adversary;
}

void adversary_destroy(adversary_t **handle) {
    adversary_t *adversary = *handle;
    if (!adversary) return;
    VEC_FREE(&adversary->losses.given);
    VEC_FREE(&adversary->losses.milestones);
    VEC_FREE(&adversary->scheduler.skips);
    VEC_FREE(&adversary->changes.cuts);
    free(adversary);
    *handle = NULL;
}

uint32_t adversary_most_losses(const adversary_t *adversary) {
    return (uint32_t)(adversary->losses.given.count + adversary->losses.milestones.count);
}

bool adversary_may_strike(const adversary_t *adversary, const world_t *world) {
    FOR_EACH (loss, &adversary->losses.given)
        if (loss->first > world->begun && world_has(world, loss->subject)) return true;
    return world->lost_count < adversary->losses.milestones.count;
}

void adversary_plan(const adversary_t *adversary, const world_t *world, onset_t *onset) {
    onset_reset(onset, world->totals.rounds + 1);
    losses_plan(&adversary->losses, adversary->seed, world, onset);
    changes_plan(&adversary->changes, adversary->seed, world, onset);
    scheduler_plan(&adversary->scheduler, adversary->seed, world, onset);
}
