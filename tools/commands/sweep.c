/* `disperse sweep`: many runs, as CSV. */
#include "common/file.h"
#include "common/log.h"
#include "common/text.h"
#include "tools/commands/commands.h"
#include "tools/lab/plot.h"
#include "tools/lab/pool.h"
#include "tools/lab/row.h"
#include "tools/report.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

typedef struct {
    plan_t plan;
    uint64_t shard, shard_count, jobs;
    const char *plot_path; /* or NULL */
    plot_t plot;
    bool on_terminal;
    uint64_t written, failed, skipped;
} sweep_t;

/* Shards take turns, so that each gets its share of the large graphs. */
static uint64_t run_of(const sweep_t *sweep, uint64_t job) {
    return job * sweep->shard_count + sweep->shard - 1;
}

static uint64_t job_count(const sweep_t *sweep) {
    return (plan_run_count(&sweep->plan) + sweep->shard_count - sweep->shard) / sweep->shard_count;
}

/* The row, or a string that says why the run is skipped. */
static parcel_t row_as_json(const sweep_t *sweep, uint64_t job, const err_t *failure) {
    err_t refusal;
    json_t *row = row_make(&sweep->plan, run_of(sweep, job), failure, &refusal);
    if (!row) row = json_of_text(refusal.text);
    char *text = json_dumps(row, JSON_ENCODE_ANY | JSON_COMPACT);
    json_decref(row);
    return (parcel_t){text, strlen(text)};
}

static parcel_t work(void *context, uint64_t job, parcel_t input) {
    (void)input;
    return row_as_json(context, job, NULL);
}

static parcel_t stand_in(void *context, uint64_t job, const err_t *cause) {
    return row_as_json(context, job, cause);
}

static double number_in(const json_t *row, const char *key) {
    return json_number_value(json_object_get(row, key));
}

static const char *text_in(const json_t *row, const char *key) {
    return json_string_value(json_object_get(row, key));
}

/* A line follows a family through its sizes if k grows with them, and else one graph through k. */
static void add_to_plot(sweep_t *sweep, const cell_t *cell, const json_t *row) {
    const plan_graph *graph = cell->graph;
    amount_t robots = cell->robots;
    bool grows = strcmp(graph->family, graph->source) != 0 && (robots.percent || !robots.value);
    char share[32] = "", ports[32] = "";
    if (cli_has(sweep->plan.args, "ports")) snprintf(ports, sizeof ports, "%s ports", cell->ports);
    if (grows && robots.value) snprintf(share, sizeof share, "k = %u%% of n", robots.value);
    bool scheduled = adversary_kinds(cell->adversary) & DISPERSE_SCHEDULER;
    char *adversary = adversary_describe(cell->adversary);
    plot_add(&sweep->plot,
             &(plot_run){{cell->algorithm->source, grows ? graph->family : graph->source,
                          cell->place, share, ports, adversary, scheduled ? "in epochs" : ""},
                         (uint32_t)number_in(row, "robots"),
                         {number_in(row, "epochs"), number_in(row, "memory_bits")},
                         {number_in(row, "round_bound"), number_in(row, "memory_bound")}});
    free(adversary);
}

static void take_row(sweep_t *sweep, uint64_t run, json_t *row) {
    if (sweep->on_terminal) log_progress_clear();
    row_write_csv(stdout, row);
    sweep->written++;
    if (json_is_true(json_object_get(row, "dispersed"))) {
        if (sweep->plot_path) add_to_plot(sweep, plan_cell(&sweep->plan, run), row);
    } else if (sweep->failed++ == 0) {
        log_note("run %" PRIu64 " did not disperse: %s", run + 1, text_in(row, "reason"));
        log_note("to see it again: %s", text_in(row, "command"));
    }
}

/* Rows are flushed one by one, so a sweep that is stopped leaves whole ones. */
static bool deliver(void *context, uint64_t job, parcel_t result, err_t *err) {
    sweep_t *sweep = context;
    uint64_t run = run_of(sweep, job);
    json_t *row = json_loadb(result.data, result.size, JSON_DECODE_ANY, NULL);
    if (!row) return FAIL(err, "the result of run %" PRIu64 " came back damaged", run + 1);
    if (json_is_object(row)) {
        take_row(sweep, run, row);
    } else if (sweep->skipped++ == 0) {
        log_note("skipping the seeds that draw what cannot be run, such as run %" PRIu64 ": %s",
                 run + 1, json_string_value(row));
    }
    json_decref(row);
    return fflush(stdout) == 0 ||
           FAIL(err, "stopped at run %" PRIu64 ": %s", run + 1, strerror(errno));
}

static bool show_progress(void *context, uint64_t finished) {
    uint64_t total = job_count(context);
    if (log_progress_due())
        log_progress(finished, total, "%" PRIu64 " of %" PRIu64 " runs", finished, total);
    return true;
}

static bool read_shard(sweep_t *sweep, const char *text, err_t *err) {
    const char *slash = strchr(text, '/');
    char *first = alloc_printf("%.*s", (int)strcspn(text, "/"), text);
    bool sound = slash && text_to_unsigned(first, &sweep->shard) &&
                 text_to_unsigned(slash + 1, &sweep->shard_count) && sweep->shard >= 1 &&
                 sweep->shard <= sweep->shard_count && sweep->shard_count <= UINT32_MAX;
    free(first);
    return sound || FAIL(err, "--shard takes I/N, with I from 1 to N; not '%s'", text);
}

/* As far as can be told without touching the file. If not, errno says why. */
static bool can_replace(const char *path) {
    struct stat status;
    if (stat(path, &status) == 0) {
        errno = EISDIR;
        if (S_ISDIR(status.st_mode) || access(path, W_OK) != 0) return false;
        if (!S_ISREG(status.st_mode)) return true;
    }
    const char *slash = strrchr(path, '/');
    char *folder = alloc_printf("%.*s.", slash ? (int)(slash + 1 - path) : 0, path);
    bool writable = access(folder, W_OK) == 0;
    free(folder);
    return writable;
}

static bool check_plot_path(const char *path, err_t *err) {
    if (!path) return true;
    if (!text_ends_with(path, ".svg"))
        return FAIL(err, "--plot takes an .svg file, not '%s'", path);
    return can_replace(path) || FAIL(err, "cannot write %s: %s", path, strerror(errno));
}

static void write_svg(FILE *out, const void *plot) {
    plot_write_svg(out, plot);
}

static bool write_plot(const sweep_t *sweep, err_t *err) {
    const char *path = sweep->plot_path;
    return !path || file_replace(path, DEFFILEMODE, write_svg, &sweep->plot) ||
           FAIL(err, "cannot write %s: %s", path, strerror(errno));
}

/* The columns are the keys of any row, so they come from one that is not played. */
static bool write_header(const sweep_t *sweep, err_t *err) {
    json_t *row = row_make(&sweep->plan, 0, &(err_t){""}, err);
    if (!row) return false;
    row_write_header(stdout, row);
    json_decref(row);
    return true;
}

static int perform(sweep_t *sweep, const cli_args *args) {
    sweep->plot_path = cli_text(args, "plot", NULL);
    err_t err;
    if (!read_shard(sweep, cli_text(args, "shard", "1/1"), &err) ||
        !cli_unsigned(args, "jobs", 1, POOL_MOST_WORKERS, &sweep->jobs, &err) ||
        !plan_make(&sweep->plan, args, &err) || !check_plot_path(sweep->plot_path, &err) ||
        !write_header(sweep, &err))
        return log_failure(&err, EXIT_BAD_INPUT);

    pool_options pool = {
        job_count(sweep),      (uint32_t)sweep->jobs, work, stand_in, deliver, sweep,
        .go_on = show_progress};
    bool finished = pool_run(&pool, &err);
    log_progress_clear();
    if (!finished || !write_plot(sweep, &err)) return log_failure(&err, EXIT_FAILURE);
    if (!sweep->failed) return EXIT_SUCCESS;
    log_note("%" PRIu64 " of %" PRIu64 " runs did not disperse; see the column `reason`",
             sweep->failed, sweep->written);
    return EXIT_NOT_DISPERSED;
}

static int run(const cli_args *args) {
    sweep_t sweep = {.jobs = pool_processor_count(), .on_terminal = isatty(STDOUT_FILENO)};
    int status = perform(&sweep, args);
    plot_clear(&sweep.plot);
    plan_clear(&sweep.plan);
    return status;
}

static const cli_option product_options[] = {
    {"graph", "SOURCE",
     "As for `disperse run`. In a generator, N stands for each of --sizes, and 3N for three times "
     "it.",
     .repeats = true},
    {"sizes", "LIST", "The values of N: 8,16,32, or 10..100+10 in steps, or 16..1024x2 doubling.",
     .repeats = true},
    {"robots", "LIST",
     "Counts of robots, written like --sizes; also shares of the nodes like 25%, and all. Default "
     "one a node.",
     .repeats = true},
    {"place", "HOW", "As for `disperse run`. Default root.", .repeats = true},
    {"algorithm", "NAME", "A built-in one, or your own .so or .py file. Default dfs.",
     .repeats = true},
    {"seeds", "N", "Run each combination with N seeds. Default 1."},
    {"seed", "N", "The first of them. Default 1."},
    {"wake", "MODE", "needed (the default) or all, as for `disperse run`.", "needed all",
     .repeats = true},
    {0},
};

static const cli_option work_options[] = {
    {"plot", "FILE",
     "Also draw rounds and memory against k, beside their bounds, in an .svg file."},
    {"jobs", "N", "How many runs at once. Default one for each processor."},
    {"shard", "I/N", "Do only the I-th of N shares of the runs, with I from 1."},
    {0},
};

const cli_command sweep_command = {
    .name = "disperse sweep",
    .summary = "run every combination of graphs, placements and algorithms, as CSV",
    .description =
        "Runs the product of its options on the in-process engine, and prints a row of CSV for "
        "each run, in a fixed order. --graph, --sizes, --robots, --place, --algorithm, --ports, "
        "--lose, --scheduler, --changes and --wake may be repeated. Combinations that cannot be "
        "run are skipped, with a note.\n"
        "The exit status is 0 if every run dispersed, 1 if one did not, and 2 for bad input.",
    .options = {product_options, adversary_options, work_options, limit_options, graph_options},
    .examples = {{"What does global communication buy on grids?",
                  "disperse sweep --graph grid:NxN --sizes 4..32x2 --place clusters:4 --algorithm "
                  "dfs --algorithm dfs-local --seeds 5 --plot grids.svg > grids.csv"},
                 {"More and more robots on your own graph",
                  "disperse sweep --graph roads.csv --robots 10..100+10% --place random"},
                 {"The third of eight machines",
                  "disperse sweep --graph gnm:N,3N --sizes 100..1000+100 --seeds 50 --shard 3/8"}},
    .run = run,
};
