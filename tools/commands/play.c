/* `disperse play`: the viewer, with runs that its page sets up. Beside the desk's routes it has
 *
 *   GET /catalogue           what may be chosen, and the limits
 *   POST /upload?name=FILE   a graph file
 *   POST /preview            what some choices come to, or why they cannot run
 *   POST /start              the same choices, in place of the runs on show */
#include "common/log.h"
#include "common/signals.h"
#include "tools/commands/commands.h"
#include "tools/play/limits.h"
#include "tools/play/notes.h"
#include "tools/play/runner.h"

#include <sys/mman.h>

/* Four groups collide one by one, early and late, and nodes are left for injections. */
static const char EXAMPLE[] = "{\"graph\": \"grid:12x8\", \"ports\": \"random\", \"seed\": 60,"
                              "\"place\": \"clusters:4\", \"robots\": 84,"
                              "\"algorithms\": [\"dfs\"], \"delay\": 200}";

static const cli_option options[] = {
    {"algorithm", "FILE", "Offer your own .so or .py file too. Give it once for each.",
     .repeats = true},
    {0},
};

typedef struct {
    catalogue_t catalogue;
    desk_t desk;
    runner_t *runners[MOST_LANES];
    json_t *choices; /* of those runs */
    json_int_t edition;
    bool awaits_player; /* the example is held, so that it is not over before it is seen */
    bool has_player;    /* someone has come with the token */
} play_t;

static void stop_runs(runner_t *runners[MOST_LANES]) {
    for (size_t i = 0; i < MOST_LANES; i++) runner_destroy(&runners[i]);
}

/* The runs on show stay unless all the new ones start. */
static bool replace_runs(play_t *play, const setup_t *setup, json_t *choices, err_t *err) {
    runner_t *runners[MOST_LANES] = {0};
    for (size_t i = 0; i < setup->entrant_count; i++) {
        if ((runners[i] = runner_start(setup, &setup->entrants[i], err))) continue;
        stop_runs(runners);
        return false;
    }
    stop_runs(play->runners);
    memcpy(play->runners, runners, sizeof runners);
    play->desk.count = setup->entrant_count;
    for (size_t i = 0; i < play->desk.count; i++) play->desk.lanes[i] = runner_lane(runners[i]);
    json_decref(play->choices);
    play->choices = json_incref(choices);
    play->edition++;
    play->awaits_player = false;
    return true;
}

/* Returns what was noted meanwhile, as of a file's loops or an algorithm's hazards. */
static json_t *read_setup(play_t *play, setup_t *setup, const json_t *choices) {
    notes_t notes;
    notes_init(&notes, memfd_create("notes", MFD_CLOEXEC));
    int usual = log_divert(notes.channel);
    setup_read(setup, choices, &play->catalogue);
    log_divert(usual);
    lseek(notes.channel, 0, SEEK_SET);
    notes_read(&notes);
    json_t *noted = json_incref(notes.latest);
    notes_clear(&notes);
    return noted;
}

static void preview(void *play, call_t *call) {
    json_t *choices = call_json(call);
    if (!choices) return;
    setup_t setup;
    json_t *notes = read_setup(play, &setup, choices), *reply = setup_preview(&setup);
    json_object_set_new(reply, "notes", notes);
    call_reply(call, reply);
    setup_clear(&setup);
    json_decref(choices);
}

static void start(void *context, call_t *call) {
    play_t *play = context;
    json_t *choices = call_json(call);
    if (!choices) return;
    setup_t setup;
    json_decref(read_setup(play, &setup, choices));
    if (!setup.field && replace_runs(play, &setup, choices, &setup.refusal)) {
        call_reply(call, json_pack("{sI}", "edition", play->edition));
    } else {
        call_refuse(call, setup.refusal.text, setup.field);
    }
    setup_clear(&setup);
    json_decref(choices);
}

static void upload(void *context, call_t *call) {
    play_t *play = context;
    const char *name = call_text(call, "name");
    err_t err;
    if (catalogue_add_upload(&play->catalogue, name, call->body, &err)) {
        call_reply(call, json_pack("{ss}", "upload", name));
    } else {
        call_refuse(call, err.text, "graph");
    }
}

static void send_catalogue(void *context, call_t *call) {
    const play_t *play = context;
    call_reply(call, catalogue_json(&play->catalogue));
}

/* As soon as it can be, or this would undo a pause that the player has given meanwhile. */
static void release_example(play_t *play) {
    if (!play->awaits_player || !play->has_player || !play->desk.lanes[0]->taping.begun) return;
    json_t *order = json_pack("{ss}", "do", "resume");
    err_t err;
    if (!lane_obey(play->desk.lanes[0], order, &err)) log_note("%s", err.text);
    json_decref(order);
    play->awaits_player = false;
}

static void send_state(void *context, call_t *call) {
    play_t *play = context;
    play->has_player |= call->has_token;
    release_example(play);
    json_t *state = desk_state(&play->desk, call);
    for (size_t i = 0; i < play->desk.count; i++)
        runner_describe(play->runners[i], json_array_get(json_object_get(state, "runs"), i));
    json_object_set_new(state, "plays", json_true());
    json_object_set_new(state, "edition", json_integer(play->edition));
    json_object_set(state, "setup", play->choices);
    call_reply(call, state);
}

static const route_t routes[] = {
    {"/state", send_state},
    {"/catalogue", send_catalogue},
    {"/upload", upload, PLAY_UPLOAD_BYTES},
    {"/preview", preview, PLAY_SETUP_BYTES},
    {"/start", start, PLAY_SETUP_BYTES},
    {0},
};

static bool start_example(play_t *play, err_t *err) {
    json_t *choices = json_loads(EXAMPLE, 0, NULL);
    setup_t setup;
    bool sound =
        setup_read(&setup, choices, &play->catalogue) || FAIL(err, "%s", setup.refusal.text);
    setup.paused = true;
    play->awaits_player = sound && replace_runs(play, &setup, choices, err);
    setup_clear(&setup);
    json_decref(choices);
    return play->awaits_player;
}

static bool serve(play_t *play, listener_t *listener, err_t *err) {
    server_t *server = server_new(true, false);
    server_add_routes(server, routes, play);
    server_add_routes(server, desk_routes, &play->desk);
    bool started = server_start(server, listener, "page", err);
    while (started && !signals_caught()) {
        bool busy = false;
        for (size_t i = 0; i < play->desk.count; i++) busy |= runner_tend(play->runners[i]);
        release_example(play);
        server_turn(server, busy ? 0 : DESK_IDLE_MILLISECONDS);
    }
    server_destroy(&server);
    return started;
}

static int run(const cli_args *args) {
    play_t play = {0};
    listener_t listener;
    err_t err;
    signals_catch();
    bool sound = listener_open(&listener, args, &err) &&
                 catalogue_load(&play.catalogue, args, &err) && start_example(&play, &err) &&
                 serve(&play, &listener, &err);
    listener_close(&listener);
    stop_runs(play.runners);
    json_decref(play.choices);
    catalogue_clear(&play.catalogue);
    return sound ? EXIT_SUCCESS : log_failure(&err, EXIT_BAD_INPUT);
}

const cli_command play_command = {
    .name = "disperse play",
    .summary = "set up, steer and compare swarms in a browser",
    .description =
        "Serves a page on which you choose a graph and one or two algorithms, place robots, and "
        "then pause, step, add and lose them as they run, each as a process. The page shows the "
        "command that repeats the run, and offers its record.\n"
        "It prints the page's address, and serves until Ctrl-C. Without the token in that address, "
        "the page only watches.",
    .options = {listener_options, options},
    .examples = {{"Play", "disperse play"},
                 {"With your own algorithm on offer", "disperse play --algorithm mine.py"}},
    .run = run,
};
