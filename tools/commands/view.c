#include "common/file.h"
#include "common/log.h"
#include "common/signals.h"
#include "tools/commands/commands.h"
#include "tools/view/desk.h"
#include "tools/view/page.h"
#include "tools/watch/source.h"

#include <math.h>

static const cli_option options[] = {
    {"output", "FILE", "Write the page and the run as one HTML file, and serve nothing."},
    {"force", NULL, "Replace that file even if it is not an earlier page."},
    {"max-steps", "N",
     "Keep views, actions and memories for this many steps of robots. Default 5000000; 0 makes "
     "the smallest file."},
    {0},
};

/* Reading a record may block, as on a pipe, so its server is threaded. It gets a head start, so
 * that most faults show before an address does. The page then plays a long one while the rest is
 * being read. */
static bool serve_record(lane_t *lane, server_t *server, listener_t *listener, err_t *err) {
    feed_status status = lane_read(lane, 1, true, err);
    if (status == FEED_FAILED || !server_start(server, listener, "viewer", err)) return false;
    if (status != FEED_END && lane_read(lane, INFINITY, true, err) == FEED_FAILED) return false;
    while (!signals_caught()) server_turn(server, 200);
    return true;
}

static bool serve_live(lane_t *lane, server_t *server, listener_t *listener, err_t *err) {
    if (!server_start(server, listener, "viewer", err)) return false;
    while (!signals_caught()) {
        feed_status status = lane_read(lane, DESK_IDLE_MILLISECONDS / 1e3, false, err);
        if (status == FEED_FAILED) return false;
        server_turn(server, status == FEED_ENTRY ? 0 : DESK_IDLE_MILLISECONDS);
    }
    return true;
}

static bool serve(const cli_args *args, lane_t *lane, err_t *err) {
    bool live = lane->taping.live;
    lane->repeats = live;
    desk_t desk = {{lane}, 1, live ? NULL : ""};
    if (live && !client_prepare(&lane->remote.client, args, ROLE_OPERATOR, err))
        desk.why_not = "this viewer only watches; to steer, give it the operator's key";
    server_t *server = server_new(!desk.why_not, !live);
    server_add_routes(server, desk_routes, &desk);
    listener_t listener;
    signals_catch();
    bool sound = listener_open(&listener, args, err) &&
                 (live ? serve_live : serve_record)(lane, server, &listener, err);
    listener_close(&listener);
    server_destroy(&server);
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

static bool names_another_format(const char *path) {
    static const char *const endings[] = {
        "apng",  "avi", "avif",    "bmp",  "csv",  "eps",  "gif",  "jpeg", "jpg",  "json",
        "jsonl", "m4v", "mkv",     "mov",  "mp4",  "mpeg", "mpg",  "ogv",  "pdf",  "pgf",
        "png",   "ps",  "rec",     "svg",  "svgz", "tex",  "tif",  "tiff", "tikz", "webm",
        "webp",  "wmv", "zip",     "gz",   "tar",  "txt",  "md",   "tsv",  "xml",  "dot",
        "gv",    "gml", "graphml", "docx", "pptx", "odp",  "ipynb"};
    const char *dot = strrchr(path, '.');
    for (size_t i = 0; dot && i < COUNT_OF(endings); i++)
        if (strcasecmp(dot + 1, endings[i]) == 0) return true;
    return false;
}

static bool check_output(const cli_args *args, const char *path, err_t *err) {
    if (cli_has(args, "listen") || cli_has(args, "advertise"))
        return FAIL(err, "give --output or --%s, not both",
                    cli_has(args, "listen") ? "listen" : "advertise");
    if (same_file(path, args->operand))
        return FAIL(err, "--output %s would overwrite the record", path);
    if (names_another_format(path))
        return FAIL(err,
                    "--output writes a web page, so %s would not be what its name says. Name it "
                    "%.*s.html, open it, and press Save for SVG, PNG, TikZ or an MP4 video; "
                    "`disperse export` writes JSON",
                    path, (int)(strrchr(path, '.') - path), path);
    return strcmp(path, "-") == 0 || cli_has(args, "force") || !file_has_content(path) ||
           page_is_at(path) ||
           FAIL(err, "%s is not a page of the viewer, and is left as it is; --force replaces it",
                path);
}

static bool save(const cli_args *args, lane_t *lane, err_t *err) {
    taping_t *taping = &lane->taping;
    const char *path = cli_text(args, "output", "");
    if (!check_output(args, path, err)) return false;
    if (taping->live) signals_catch(); /* Ctrl-C saves what has been seen. */
    if (lane_read(lane, INFINITY, true, err) == FEED_FAILED) return false;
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
    lane_t lane;
    lane_init(&lane, feed, !args->operand, most_steps);
    bool sound = (cli_has(args, "output") ? save : serve)(args, &lane, &err);
    lane_clear(&lane);
    return sound ? EXIT_SUCCESS : log_failure(&err, EXIT_BAD_INPUT);
}

const cli_command view_command = {
    .name = "disperse view",
    .operand = "[RECORD]",
    .summary = "see a swarm in a browser, live or from a record",
    .description =
        "Serves a page that plays the run on its graph, with each robot's memory, the messages, "
        "and charts. It prints the page's address, and serves until Ctrl-C, and after a live run "
        "it shows the next at the same address. The page loads nothing from the internet.\n"
        "With the operator's key, or a swarm that has no keys, the address holds a token that lets "
        "the page steer the run. A second address, without it, only watches.",
    .options = {client_options, listener_options, options},
    .examples = {{"Play a record", "disperse view run.rec"},
                 {"One file to share", "disperse view run.rec --output run.html"},
                 {"A live swarm", "disperse view --connect tcp://lab1:7400 --keys keys"}},
    .run = run,
};
