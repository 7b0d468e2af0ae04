#include "tools/lab/worst.h"

#include "common/log.h"
#include "common/text.h"
#include "coordinator/graph/generate.h"
#include "tools/lab/pool.h"
#include "tools/lab/search.h"

/* A goal's score is one of a run's totals, or that total over its bound. */
typedef struct {
    const char *name;
    size_t total, bound; /* offsets in a showing; a bound of 0 is none */
} goal_t;

#define TOTAL(member) offsetof(showing_t, result.totals.member)

static const goal_t goals[] = {
    {"rounds", TOTAL(rounds)},
    {"epochs", offsetof(showing_t, result.epochs)},
    {"round-ratio", offsetof(showing_t, result.epochs), offsetof(showing_t, round_bound)},
    {"memory", TOTAL(memory_bits)},
    {"memory-ratio", TOTAL(memory_bits), offsetof(showing_t, memory_bound)},
    {"moves", TOTAL(moves)},
};

static uint64_t figure_at(const showing_t *showing, size_t offset) {
    return *(const uint64_t *)((const char *)showing + offset);
}

static double score_of(const goal_t *goal, const showing_t *showing) {
    uint64_t total = figure_at(showing, goal->total);
    return goal->bound ? ratio_to_bound(total, figure_at(showing, goal->bound)) : (double)total;
}

typedef struct {
    const worst_options *options;
    const goal_t *goal;
    space_t space;
    search_t *search;
    finding_t *finding;
} hunt_t;

/* ---- From the options to a space ----------------------------------------------------------- */

static bool find_goal(hunt_t *hunt, err_t *err) {
    for (hunt->goal = goals; hunt->goal != goals + COUNT_OF(goals); hunt->goal++)
        if (strcmp(hunt->goal->name, hunt->options->goal) == 0) return true;
    return FAIL(err, "the goal cannot be '%s'; the choices are: " WORST_GOALS, hunt->options->goal);
}

static bool check_options(const worst_options *options, err_t *err) {
    if (!options->graph == !options->node_count)
        return FAIL(err, "give either --nodes N, to search the graphs of that size, or --graph, to "
                         "keep one");
    if (options->node_count > WORST_MOST_NODES)
        return FAIL(err, "the graphs that are searched have at most %d nodes", WORST_MOST_NODES);
    if (options->graph && options->graph->edge_count > WORST_MOST_EDGES)
        return FAIL(err, "the graph has %u edges, and a search takes at most %d",
                    options->graph->edge_count, WORST_MOST_EDGES);
    if (options->place && options->fewest_robots != options->most_robots)
        return FAIL(err, "--place keeps one start, so --robots must be one count");
    if (options->adversary.changes && text_after(options->adversary.changes, "cut:"))
        return FAIL(err, "a search takes --changes cut, rewire or nasty, and no list of cuts");
    return (options->tries && options->jobs) || FAIL(err, "a search needs a try and a job");
}

/* Makes one case of the space on `graph`, and so finds out whether the algorithm takes any. */
static bool set_given(hunt_t *hunt, const graph_t *graph, err_t *err) {
    const worst_options *options = hunt->options;
    space_t *space = &hunt->space;
    scenario_t scenario = {.algorithm = program_algorithm(options->program),
                           .graph = graph,
                           .adversary = options->adversary};
    if (!placement_make(&scenario.placement, graph, options->place ? options->place : "root",
                        options->most_robots, options->seed, err))
        return false;
    candidate_set_graph(&space->given, graph);
    candidate_set_start(&space->given, &scenario.placement);
    space->most_robots = scenario.placement.robot_count;
    space->fewest_robots = options->fewest_robots ? options->fewest_robots : space->most_robots;
    /* The adversary must fit the fewest robots too. */
    scenario.placement.robot_count = MIN(space->fewest_robots, space->most_robots);
    bool suits = scenario_check(&scenario, err);
    placement_clear(&scenario.placement);
    return suits && (space->fewest_robots <= space->most_robots ||
                     FAIL(err, "--robots: the fewest, %u, are more than the most, %u",
                          space->fewest_robots, space->most_robots));
}

static bool make_space(hunt_t *hunt, err_t *err) {
    const worst_options *options = hunt->options;
    const Wire__Algorithm *algorithm = program_algorithm(options->program);
    space_t *space = &hunt->space;
    *space = (space_t){.given.seed = options->seed,
                       .trees_only = algorithm->trees_only,
                       .rooted_only = algorithm->rooted_only};
    if (algorithm->tosses_coins || adversary_kinds(&options->adversary)) space->varies |= VARY_SEED;
    if (!options->place) space->varies |= VARY_START;
    if (options->vary_ports) space->varies |= VARY_PORTS;
    if (options->graph) return set_given(hunt, options->graph, err);

    space->varies |= VARY_EDGES | VARY_PORTS;
    char *source = alloc_printf("path:%u", options->node_count);
    graph_t *path = graph_generate(source, options->seed, err);
    bool sound = path && set_given(hunt, path, err);
    graph_destroy(&path);
    free(source);
    return sound;
}

/* ---- A try --------------------------------------------------------------------------------- */

static parcel_t pack_case(void *context, uint64_t try) {
    const hunt_t *hunt = context;
    parcel_t parcel;
    parcel.data = candidate_pack(search_case(hunt->search, try), &parcel.size);
    return parcel;
}

static showing_t play(const hunt_t *hunt, const candidate_t *candidate) {
    const worst_options *options = hunt->options;
    graph_t *graph = candidate_graph(candidate), named = *graph;
    if (options->graph) named.names = options->graph->names; /* for the reason of a failure */
    scenario_t scenario = {.graph = &named,
                           .placement = candidate_placement(candidate),
                           .seed = candidate->seed,
                           .adversary = options->adversary};
    showing_t showing = {program_play(options->program, &scenario, options->max_rounds, NULL)};
    if (!scenario_judge(&scenario, &showing.result, &showing.fault))
        showing.standing = showing.result.dispersed ? OVER_BOUND : NOT_DISPERSED;
    showing.round_bound = scenario.round_bound;
    showing.memory_bound = scenario.memory_bound;
    showing.most_lost = scenario.most_lost;
    showing.diameter = scenario.diameter;
    showing.diameter_exact = scenario.diameter_exact;
    showing.score = score_of(hunt->goal, &showing);
    graph_destroy(&graph);
    return showing;
}

static parcel_t pack_showing(showing_t showing) {
    return (parcel_t){alloc_copy(&showing, 1, sizeof showing), sizeof showing};
}

static parcel_t work(void *context, uint64_t try, parcel_t input) {
    (void)try;
    candidate_t candidate = {0};
    candidate_unpack(&candidate, input.data);
    parcel_t showing = pack_showing(play(context, &candidate));
    candidate_clear(&candidate);
    return showing;
}

static parcel_t stand_in(void *context, uint64_t try, const err_t *cause) {
    const hunt_t *hunt = context;
    result_t result = {.reason = *cause,
                       .robot_count = (uint32_t)search_case(hunt->search, try)->start.count};
    return pack_showing((showing_t){result, NOT_DISPERSED, *cause});
}

static bool is_worse(const showing_t *one, const showing_t *other) {
    return one->standing != other->standing ? one->standing > other->standing
                                            : one->score > other->score;
}

static bool deliver(void *context, uint64_t try, parcel_t result, err_t *err) {
    hunt_t *hunt = context;
    finding_t *finding = hunt->finding;
    const showing_t *showing = result.data;
    if (finding->showing.standing == NOT_DISPERSED) return true;
    if (result.size != sizeof *showing) return FAIL(err, "the result of a try came back damaged");
    if (finding->tries++ == 0 || is_worse(showing, &finding->showing)) {
        finding->found_at = finding->tries;
        finding->showing = *showing;
        candidate_copy(&finding->candidate, search_case(hunt->search, try));
    }
    search_tell(hunt->search, showing->score);
    return true;
}

/* ---- The search ---------------------------------------------------------------------------- */

static bool go_on(void *context, uint64_t finished) {
    (void)finished;
    const hunt_t *hunt = context;
    const worst_options *options = hunt->options;
    return hunt->finding->showing.standing != NOT_DISPERSED &&
           (!options->go_on || options->go_on(options->context, hunt->finding));
}

/* Bounds that crash pass here: the first try reports them, with a case. */
static bool check_bound_is_stated(const hunt_t *hunt, err_t *err) {
    if (!hunt->goal->bound) return true;
    const Wire__Algorithm *algorithm = program_algorithm(hunt->options->program);
    if (adversary_kinds(&hunt->options->adversary) & ~algorithm->survives)
        return FAIL(err, "--goal %s needs a bound, and %s states none under this adversary",
                    hunt->goal->name, algorithm->name);
    graph_t *graph = candidate_graph(&hunt->space.given);
    scenario_t scenario = {.graph = graph, .placement = candidate_placement(&hunt->space.given)};
    bool prepared = program_prepare(hunt->options->program, &scenario, err);
    showing_t bounds = {.round_bound = scenario.round_bound, .memory_bound = scenario.memory_bound};
    graph_destroy(&graph);
    return !prepared || figure_at(&bounds, hunt->goal->bound) ||
           FAIL(err, "--goal %s needs a bound, and %s states none", hunt->goal->name,
                scenario.algorithm->name);
}

bool worst_search(const worst_options *options, finding_t *finding, err_t *err) {
    *finding = (finding_t){0};
    hunt_t hunt = {options, .finding = finding};
    bool sound = check_options(options, err) && find_goal(&hunt, err) && make_space(&hunt, err) &&
                 check_bound_is_stated(&hunt, err);
    if (sound) {
        if (!hunt.space.varies)
            log_note("--graph and --place leave one case, so all tries are alike; add "
                     "--vary-ports, or leave out --place");
        hunt.search = search_new(&hunt.space, options->tries);
        uint32_t width = search_width(hunt.search);
        pool_options pool = {options->tries, MIN(options->jobs, width),
                             work,           stand_in,
                             deliver,        &hunt,
                             pack_case,      width,
                             go_on};
        sound = pool_run(&pool, err);
    }
    search_destroy(&hunt.search);
    candidate_clear(&hunt.space.given);
    return sound;
}

scenario_t finding_scenario(const finding_t *finding, const worst_options *options,
                            const graph_t *graph) {
    const showing_t *showing = &finding->showing;
    return (scenario_t){.algorithm = program_algorithm(options->program),
                        .adversary = options->adversary,
                        .most_lost = showing->most_lost,
                        .graph = graph,
                        .placement = candidate_placement(&finding->candidate),
                        .seed = finding->candidate.seed,
                        .in_process = true,
                        .round_bound = showing->round_bound,
                        .memory_bound = showing->memory_bound,
                        .diameter = showing->diameter,
                        .diameter_exact = showing->diameter_exact};
}
