#include "common/clock.h"
#include "common/file.h"
#include "common/log.h"
#include "common/signals.h"
#include "tools/commands/commands.h"
#include "tools/view/page.h"
#include "tools/view/server.h"
#include "tools/view/taping.h"
#include "tools/watch/source.h"

#include <math.h>
#include <poll.h>

static const cli_option options[] = {
    {"output", "FILE", "Write the page and the run as one HTML file, and serve nothing."},
    {"force", NULL, "Replace that file even if it is not an earlier page."},
    {"listen", "HOST:PORT",
     "Where to serve. Default 127.0.0.1:7480, or a free port if that is taken. Port 0 picks one."},
    {"insecure", NULL, "Allow --listen beyond loopback. The page asks for no password."},
    {"max-steps", "N",
     "Keep views, actions and memories for this many steps of robots. Default 5000000; 0 makes "
     "the smallest file."},
    {0},
};

/* Until it ends, fails, a signal comes, or some seconds have passed. */
static feed_status read_run(taping_t *taping, feed_t *feed, double seconds, err_t *err) {
    const replay_t *replay = &taping->traffic.replay;
    feed_status status = FEED_IDLE;
    double deadline = clock_seconds() + seconds;
    while (status != FEED_END && status != FEED_FAILED && !signals_caught() &&
           clock_seconds() < deadline) {
        status =
            replay_next(&taping->traffic.replay, feed, MIN(deadline, clock_seconds() + 0.25), err);
        taping_tell_absence(taping, &feed->absence);
        if (!taping->live && replay->world && log_progress_due())
            log_progress(replay->world->robot_count - replay->world->with_status[DISPERSE_ROAMING],
                         replay->world->robot_count, "reading round %" PRIu64,
                         replay->world->totals.rounds);
    }
    log_progress_clear();
    if (replay->world && (status == FEED_END || signals_caught())) taping_finish(taping, feed);
    return status;
}

/* A record gets a head start, so that most faults show before an address does. The page then plays
 * a long one while the rest is being read. */
static bool serve_on(listener_t *listener, taping_t *taping, feed_t *feed, err_t *err) {
    feed_status status = read_run(taping, feed, taping->live ? 0 : 1, err);
    server_t *server = status == FEED_FAILED ? NULL : server_start(listener, &taping->tape, err);
    if (!server) return false;
    log_note("the viewer is at %s (Ctrl-C stops it)", listener->url);
    while (status != FEED_FAILED && (status != FEED_END || taping->live) && !signals_caught())
        status = read_run(taping, feed, INFINITY, err);
    /* Not pause(): another thread may get the signal. */
    while (status != FEED_FAILED && !signals_caught()) poll(NULL, 0, 200);
    server_stop(&server);
    return status != FEED_FAILED;
}

static bool serve(const cli_args *args, taping_t *taping, feed_t *feed, err_t *err) {
    listener_t listener;
    signals_catch();
    bool sound =
        listener_open(&listener, cli_text(args, "listen", NULL), cli_has(args, "insecure"), err) &&
        serve_on(&listener, taping, feed, err);
    listener_close(&listener);
    return sound;
}

static bool same_file(const char *path, const char *other) {
    struct stat a, b;
    return other && stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

static void write_page(FILE *out, const void *context) {
    const tape_t *tape = context;
    page_write(out, &(bytes_t){tape->bytes.items, tape->bytes.count});
}

static bool check_output(const cli_args *args, const char *path, err_t *err) {
    if (cli_has(args, "listen")) return FAIL(err, "give --output or --listen, not both");
    if (same_file(path, args->operand))
        return FAIL(err, "--output %s would overwrite the record", path);
    return strcmp(path, "-") == 0 || cli_has(args, "force") || !file_has_content(path) ||
           page_is_at(path) ||
           FAIL(err, "%s is not a page of the viewer, and is left as it is; --force replaces it",
                path);
}

static bool save(const cli_args *args, taping_t *taping, feed_t *feed, err_t *err) {
    const char *path = cli_text(args, "output", "");
    if (!check_output(args, path, err)) return false;
    if (taping->live) signals_catch(); /* Ctrl-C saves what has been seen. */
    if (read_run(taping, feed, INFINITY, err) == FEED_FAILED) return false;
    if (!taping->begun) return FAIL(err, "nothing was seen, so nothing is written");
    bool to_output = strcmp(path, "-") == 0;
    if (to_output) write_page(stdout, &taping->tape);
    return (to_output ? fflush(stdout) == 0 && !ferror(stdout)
                      : file_replace(path, DEFFILEMODE, write_page, &taping->tape)) ||
           FAIL(err, "cannot write %s: %s", path, strerror(errno));
}

static int run(const cli_args *args) {
    err_t err;
    uint64_t most_steps = DEFAULT_MOST_STEPS;
    feed_t *feed = NULL;
    if (!cli_unsigned(args, "max-steps", 0, UINT64_MAX, &most_steps, &err) ||
        !(feed = source_open(args, &err)))
        return log_failure(&err, EXIT_BAD_INPUT);
    taping_t taping;
    taping_init(&taping, !args->operand, most_steps);
    bool sound = (cli_has(args, "output") ? save : serve)(args, &taping, feed, &err);
    taping_clear(&taping);
    feed_destroy(&feed);
    return sound ? EXIT_SUCCESS : log_failure(&err, EXIT_BAD_INPUT);
}

const cli_command view_command = {
    .name = "disperse view",
    .operand = "[RECORD]",
    .summary = "see a swarm in a browser, live or from a record",
    .description =
        "Serves a page that plays the run on its graph, with each robot's memory, the messages, "
        "and charts. It prints the page's address, and serves until Ctrl-C, and after a live run "
        "it shows the next at the same address. The page loads nothing from the internet.",
    .options = {client_options, options},
    .examples = {{"Play a record", "disperse view run.rec"},
                 {"One file to share", "disperse view run.rec --output run.html"},
                 {"A live swarm", "disperse view --connect tcp://lab1:7400 --keys keys"}},
    .run = run,
};
