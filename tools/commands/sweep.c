/* `disperse sweep`: many runs, as CSV. */
#include "common/file.h"
#include "common/log.h"
#include "common/signals.h"
#include "common/text.h"
#include "tools/commands/commands.h"
#include "tools/lab/merge.h"
#include "tools/lab/plot.h"
#include "tools/lab/pool.h"
#include "tools/lab/row.h"
#include "tools/lab/share.h"
#include "tools/lab/sheet.h"
#include "tools/report.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

typedef struct {
    plan_t plan;
    share_t share;
    uint64_t jobs;
    const char *csv_path, *plot_path; /* or NULL */
    sheet_t sheet;
    plot_t plot;
    merge_t merge;
    const char *merging; /* the file of --merge that is being read */
    bool on_terminal;
    uint64_t rows, failed, skipped;
    bool failure_shown;
} sweep_t;

/* The row, or a string that says why the run is skipped. */
static parcel_t row_as_json(const sweep_t *sweep, uint64_t job, const err_t *failure) {
    err_t refusal;
    json_t *row = row_make(&sweep->plan, share_run_of(&sweep->share, job), failure, &refusal);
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
static void add_to_plot(sweep_t *sweep, uint64_t run, const json_t *row) {
    const cell_t *cell = plan_cell(&sweep->plan, run);
    const plan_graph *graph = cell->graph;
    amount_t robots = cell->robots;
    bool grows = strcmp(graph->family, graph->source) != 0 && (robots.percent || !robots.value);
    char share[32] = "", ports[32] = "";
    if (cli_has(sweep->plan.args, "ports")) snprintf(ports, sizeof ports, "%s ports", cell->ports);
    if (grows && robots.value) snprintf(share, sizeof share, "k = %u%% of n", robots.value);
    bool scheduled = adversary_kinds(cell->adversary) & DISPERSE_SCHEDULER;
    char *adversary = adversary_describe(cell->adversary);
    plot_add(&sweep->plot,
             &(plot_run){
                 {cell->algorithm->source, grows ? graph->family : graph->source, cell->place,
                  share, ports, adversary, scheduled ? "in epochs" : ""},
                 (uint32_t)number_in(row, "robots"),
                 {number_in(row, scheduled ? "epochs" : "rounds"), number_in(row, "memory_bits")},
                 {number_in(row, "round_bound"), number_in(row, "memory_bound")},
                 run});
    free(adversary);
}

/* Returns whether the run dispersed. */
static bool count_row(sweep_t *sweep, uint64_t run, const json_t *row) {
    bool dispersed = json_is_true(json_object_get(row, "dispersed"));
    sweep->rows++;
    sweep->failed += !dispersed;
    if (dispersed && sweep->plot_path) add_to_plot(sweep, run, row);
    return dispersed;
}

static bool take_row(sweep_t *sweep, uint64_t run, const json_t *row, err_t *err) {
    if (sweep->on_terminal && !sweep->csv_path) log_progress_clear();
    if (!sheet_add(&sweep->sheet, row))
        return FAIL(err, "stopped at run %" PRIu64 ": %s", run + 1, strerror(errno));
    if (!count_row(sweep, run, row) && !sweep->failure_shown) {
        sweep->failure_shown = true;
        log_note("run %" PRIu64 " did not disperse: %s", run + 1, text_in(row, "reason"));
        log_note("to see it again: %s", text_in(row, "command"));
    }
    return true;
}

static bool deliver(void *context, uint64_t job, parcel_t result, err_t *err) {
    sweep_t *sweep = context;
    uint64_t run = share_run_of(&sweep->share, job);
    json_t *row = json_loadb(result.data, result.size, JSON_DECODE_ANY, NULL);
    if (!row) return FAIL(err, "the result of run %" PRIu64 " came back damaged", run + 1);
    if (json_is_string(row) && sweep->skipped++ == 0)
        log_note("skipping the seeds that draw what cannot be run, such as run %" PRIu64 ": %s",
                 run + 1, json_string_value(row));
    bool taken = json_is_string(row) || take_row(sweep, run, row, err);
    json_decref(row);
    return taken;
}

static bool show_progress(void *context, uint64_t finished) {
    const share_t *share = &((const sweep_t *)context)->share;
    uint64_t done = share->done.count + finished;
    uint64_t total = share->done.count + share_job_count(share);
    if (log_progress_due())
        log_progress(done, total, "%" PRIu64 " of %" PRIu64 " runs", done, total);
    return !signals_caught();
}

/* ---- The rows of an earlier start, or of shards -------------------------------------------- */

/* A file of an earlier release has no hashes. */
static bool check_old_hash(const plan_t *plan, const json_t *outline, const json_t *fields,
                           err_t *err) {
    const char *old = text_in(fields, "algorithm_hash");
    return !old || strcmp(old, text_in(outline, "algorithm_hash")) == 0 ||
           cli_has(plan->args, "any-copy") ||
           FAIL(err,
                "%s has changed since this row was made; delete its rows to run them again, or "
                "keep them with --any-copy",
                text_in(outline, "algorithm_source"));
}

/* `command` has every option. The counts give away most changes to a graph's file. */
static bool check_old_row(const plan_t *plan, uint64_t run, const json_t *fields, err_t *err) {
    static const char *const columns[] = {"command", "family", "nodes", "edges", "max_degree"};
    json_t *outline = row_outline(plan, run, err);
    bool same = outline != NULL;
    for (size_t i = 0; same && i < COUNT_OF(columns); i++) {
        const char *old = text_in(fields, columns[i]);
        char *field = sheet_field(json_object_get(outline, columns[i]));
        same = (old && strcmp(old, field) == 0) ||
               FAIL(err, "it is of another sweep: its `%s` is %s, and these options give %s",
                    columns[i], old ? old : "missing", field);
        free(field);
    }
    same = same && check_old_hash(plan, outline, fields, err);
    json_decref(outline);
    return same;
}

/* What count_row needs of a row. A bound may be empty, and the first release had no epochs. */
static json_t *figures_of(const json_t *fields, err_t *err) {
    static const char *const columns[] = {"dispersed",   "robots",      "rounds",      "epochs",
                                          "memory_bits", "round_bound", "memory_bound"};
    json_t *figures = json_object();
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        const char *field = text_in(fields, columns[i]);
        if (!field || !*field) continue;
        json_t *value = json_loads(field, JSON_DECODE_ANY, NULL);
        json_object_set_new(figures, columns[i], value);
        if (i == 0 ? json_is_boolean(value) : json_is_number(value)) continue;
        err_set(err, "`%s` cannot be %s", columns[i], field);
        json_decref(figures);
        return NULL;
    }
    return figures;
}

static bool find_run(const sweep_t *sweep, const json_t *fields, uint64_t *run, err_t *err) {
    uint64_t number, count = sweep->share.run_count;
    if (!text_to_unsigned(text_in(fields, "run"), &number) || !number)
        return FAIL(err, "`run` cannot be '%s'", text_in(fields, "run"));
    *run = number - 1;
    return number <= count ||
           FAIL(err, "these options make %" PRIu64 " run%s, and this is run %" PRIu64, count,
                plural(count), number);
}

static bool count_old_row(sweep_t *sweep, uint64_t run, const json_t *fields, err_t *err) {
    json_t *figures =
        check_old_row(&sweep->plan, run, fields, err) ? figures_of(fields, err) : NULL;
    if (!figures) return false;
    count_row(sweep, run, figures);
    json_decref(figures);
    show_progress(sweep, sweep->merge.count);
    return true;
}

static bool keep_old_row(void *context, const json_t *fields, err_t *err) {
    sweep_t *sweep = context;
    uint64_t run = 0;
    return find_run(sweep, fields, &run, err) && share_mark_done(&sweep->share, run, err) &&
           count_old_row(sweep, run, fields, err);
}

static bool keep_shard_row(void *context, const json_t *fields, err_t *err) {
    sweep_t *sweep = context;
    uint64_t run = 0;
    if (!find_run(sweep, fields, &run, err)) return false;
    char *line = sheet_line_of(&sweep->sheet, fields);
    VEC_PUSH(&sweep->merge, (merge_row){run, sweep->merging, line});
    return count_old_row(sweep, run, fields, err);
}

static bool read_shards(sweep_t *sweep, err_t *err) {
    json_t *sample = row_outline(&sweep->plan, 0, err);
    bool sound = sample != NULL;
    for (size_t i = 0; sound && (sweep->merging = cli_text_at(sweep->plan.args, "merge", i)); i++)
        sound = sheet_read(&sweep->sheet, sweep->merging, sample, keep_shard_row, sweep, err) ||
                FAIL_IN(err, "cannot merge %s", sweep->merging);
    json_decref(sample);
    return sound && merge_sort(&sweep->merge, err);
}

static bool open_sheet(sweep_t *sweep, err_t *err) {
    const char *path = sweep->csv_path;
    json_t *sample = row_outline(&sweep->plan, 0, err);
    bool open = sample &&
                (!path || sheet_resume(&sweep->sheet, path, sample, keep_old_row, sweep, err) ||
                 FAIL_IN(err, "cannot resume %s", path)) &&
                (sheet_begin(&sweep->sheet, sample) ||
                 FAIL(err, "cannot write the header: %s", strerror(errno)));
    json_decref(sample);
    if (open && sweep->rows)
        log_note("%s has %" PRIu64 " row%s; runs left: %" PRIu64, path, sweep->rows,
                 plural(sweep->rows), share_job_count(&sweep->share));
    return open;
}

/* ---- The plot ------------------------------------------------------------------------------ */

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

static bool check_plot_path(const char *path, bool force, err_t *err) {
    if (!path) return true;
    if (!text_ends_with(path, ".svg"))
        return FAIL(err, "--plot takes an .svg file, not '%s'", path);
    if (!force && file_has_content(path) && !plot_is_at(path))
        return FAIL(err, "%s is not the plot of a sweep, and is left as it is; --force replaces it",
                    path);
    return can_replace(path) || FAIL(err, "cannot write %s: %s", path, strerror(errno));
}

static void write_svg(FILE *out, const void *plot) {
    plot_write_svg(out, plot);
}

static bool write_plot(const sweep_t *sweep, err_t *err) {
    const char *path = sweep->plot_path;
    if (!path) return true;
    if (!sweep->plot.count) {
        log_note("no run dispersed, so %s is not written", path);
        return true;
    }
    return file_replace(path, DEFFILEMODE, write_svg, &sweep->plot) ||
           FAIL(err, "cannot write %s: %s", path, strerror(errno));
}

/* ---- The command --------------------------------------------------------------------------- */

static bool prepare(sweep_t *sweep, const cli_args *args, err_t *err) {
    sweep->csv_path = cli_text(args, "resume", NULL);
    sweep->plot_path = cli_text(args, "plot", NULL);
    if (sweep->csv_path && sweep->plot_path && strcmp(sweep->csv_path, sweep->plot_path) == 0)
        return FAIL(err, "--plot %s would overwrite the rows", sweep->plot_path);
    bool merges = cli_has(args, "merge");
    if (merges && (sweep->csv_path || cli_has(args, "shard")))
        return FAIL(err, "--merge prints the whole sweep; leave out --resume and --shard");
    if (!share_read_shard(&sweep->share, cli_text(args, "shard", "1/1"), err) ||
        !cli_unsigned(args, "jobs", 1, POOL_MOST_WORKERS, &sweep->jobs, err) ||
        !plan_make(&sweep->plan, args, err))
        return false;
    sweep->share.run_count = plan_run_count(&sweep->plan);
    return check_plot_path(sweep->plot_path, cli_has(args, "force"), err) &&
           (merges ? read_shards : open_sheet)(sweep, err);
}

static bool print_merged(sweep_t *sweep, err_t *err) {
    log_progress_clear();
    if (!merge_check_whole(&sweep->merge, &sweep->plan, err)) return false;
    bool written = sheet_begin(&sweep->sheet, NULL);
    FOR_EACH (row, &sweep->merge) written = written && puts(row->line) >= 0;
    return (written && fflush(stdout) == 0) ||
           FAIL(err, "cannot write the rows: %s", strerror(errno));
}

static bool play(sweep_t *sweep, err_t *err) {
    pool_options pool = {
        share_job_count(&sweep->share), (uint32_t)sweep->jobs, work, stand_in, deliver, sweep,
        .go_on = show_progress};
    signals_catch();
    bool sound = pool_run(&pool, err);
    log_progress_clear();
    return sound;
}

static int perform(sweep_t *sweep, const cli_args *args) {
    err_t err;
    if (!prepare(sweep, args, &err)) return log_failure(&err, EXIT_BAD_INPUT);
    bool sound = (cli_has(args, "merge") ? print_merged : play)(sweep, &err);
    if (signals_caught()) {
        log_note("interrupted after %" PRIu64 " row%s; %s", sweep->rows, plural(sweep->rows),
                 sweep->csv_path ? "the same command carries on"
                                 : "--resume carries on from a file of them");
        return EXIT_FAILURE;
    }
    if (!sound || !write_plot(sweep, &err)) return log_failure(&err, EXIT_FAILURE);
    if (!sweep->failed) return EXIT_SUCCESS;
    log_note("%" PRIu64 " of %" PRIu64 " runs did not disperse; see the column `reason`",
             sweep->failed, sweep->rows);
    return EXIT_NOT_DISPERSED;
}

static int run(const cli_args *args) {
    sweep_t sweep = {.jobs = pool_processor_count(), .on_terminal = isatty(STDOUT_FILENO)};
    int status = perform(&sweep, args);
    sheet_close(&sweep.sheet);
    share_clear(&sweep.share);
    merge_clear(&sweep.merge);
    plot_clear(&sweep.plot);
    plan_clear(&sweep.plan);
    signals_pass_on();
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
    {"resume", "FILE",
     "Write the CSV to this file. If it has rows of this sweep already, do only the other runs."},
    {"any-copy", NULL, "Keep those rows even if the file of your algorithm has changed since."},
    {"plot", "FILE",
     "Also draw rounds and memory against k, beside their bounds, in an .svg file."},
    {"force", NULL, "Replace that file even if it is not an earlier plot."},
    {"jobs", "N", "How many runs at once. Default one for each processor."},
    {"shard", "I/N", "Do only the I-th of N shares of the runs, with I from 1."},
    {"merge", "FILE",
     "Run nothing, and print the rows of these shards in order. If a run is missing, print "
     "nothing and exit with 1.",
     .repeats = true},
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
                 {"The third of eight machines, where it left off",
                  "disperse sweep --graph gnm:N,3N --sizes 100..1000+100 --seeds 50 --shard 3/8 "
                  "--resume 3.csv"},
                 {"The rows of two shards, as one sweep gives them",
                  "disperse sweep --graph gnm:N,3N --sizes 100..1000+100 --seeds 50 "
                  "--merge 1.csv --merge 2.csv > all.csv"}},
    .run = run,
};
