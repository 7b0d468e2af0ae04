#include "tools/play/runner.h"

#include "common/clock.h"
#include "common/file.h"
#include "common/log.h"
#include "common/process.h"
#include "tools/play/limits.h"
#include "tools/play/notes.h"
#include "tools/report.h"

#include <ftw.h>
#include <inttypes.h>
#include <poll.h>

static const double TENDING_SECONDS = 0.02, SECONDS_TO_STOP = 5;

struct runner {
    lane_t lane;
    pid_t child; /* 0 once it has ended */
    notes_t notes;
    char *folder, *record, *address;
    bool reads; /* its feed has more to give */
    bool past_limit;
};

typedef VEC(char *) words_t;

static void write_upload(FILE *out, const void *context) {
    const upload_t *upload = context;
    fwrite(upload->bytes, 1, upload->size, out);
}

/* The child works in the folder `graph`, where an upload has the name that the user's file has. */
static bool make_folder(runner_t *runner, const upload_t *upload, err_t *err) {
    const char *base = getenv("TMPDIR");
    char *folder = alloc_printf("%s/disperse-play-XXXXXX", base && *base == '/' ? base : P_tmpdir);
    if (!mkdtemp(folder)) {
        err_set(err, "cannot make the folder %s: %s", folder, strerror(errno));
        free(folder);
        return false;
    }
    runner->folder = folder;
    runner->lane.transcript.original = runner->record = alloc_printf("%s/run.rec", folder);
    char *inner = alloc_printf("%s/graph", folder);
    char *file = alloc_printf("%s/%s", inner, upload ? upload->name : "");
    bool made = (mkdir(inner, S_IRWXU) == 0 &&
                 (!upload || file_replace(file, S_IRUSR | S_IWUSR, write_upload, upload))) ||
                FAIL(err, "cannot write in %s: %s", folder, strerror(errno));
    free(inner);
    free(file);
    return made;
}

static char *algorithm_option(const offer_t *algorithm) {
    bool is_relative = !program_is_builtin(algorithm->program) && *algorithm->source != '/';
    char *here = is_relative ? get_current_dir_name() : NULL;
    char *option =
        alloc_printf("--algorithm=%s%s%s", here ? here : "", here ? "/" : "", algorithm->source);
    free(here);
    return option;
}

/* A value is joined to its option, so that none can be taken for another option. */
static words_t write_words(const runner_t *runner, const setup_t *setup, const offer_t *algorithm) {
    words_t words = {0};
    VEC_PUSH(&words, process_path_beside("disperse"));
    VEC_PUSH(&words, alloc_string("run"));
    VEC_PUSH(&words, algorithm_option(algorithm));
    FOR_EACH (given, &setup->args.given)
        VEC_PUSH(&words, alloc_printf("--%s%s%s", given->option->name,
                                      given->option->value ? "=" : "", given->value));
    VEC_PUSH(&words, alloc_printf("--observe=%s", runner->address));
    VEC_PUSH(&words, alloc_printf("--record=%s", runner->record));
    VEC_PUSH(&words, alloc_printf("--round-delay=%g", setup->delay));
    VEC_PUSH(&words, alloc_string("--await-observer"));
    if (setup->paused) VEC_PUSH(&words, alloc_string("--paused"));
    if (program_algorithm(algorithm->program)->takes_newcomers)
        VEC_PUSH(&words, alloc_string("--open"));
    VEC_PUSH(&words, NULL);
    return words;
}

/* ZeroMQ's threads are running, so the child may do little but exec. */
static pid_t spawn(char *const *words, const char *folder, int channel) {
    pid_t child = process_fork_tied(SIGKILL);
    if (child != 0) return child;
    setpgid(0, 0); /* Ctrl-C is for the server, which then ends its runs in good order. */
    signal(SIGTTOU, SIG_IGN);
    int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    dup2(nothing, STDIN_FILENO);
    dup2(nothing, STDOUT_FILENO);
    fcntl(channel, F_SETFD, 0);
    if (chdir(folder) == 0 && chdir("graph") == 0) execv(words[0], words);
    _exit(EXIT_BAD_INPUT);
}

static bool start_child(runner_t *runner, const setup_t *setup, const offer_t *algorithm,
                        err_t *err) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return FAIL(err, "cannot make a pipe: %s", strerror(errno));
    fcntl(runner->notes.channel = ends[0], F_SETFL, O_NONBLOCK);
    char number[16];
    snprintf(number, sizeof number, "%d", ends[1]);
    words_t words = write_words(runner, setup, algorithm);
    signal(SIGCHLD, SIG_DFL); /* Ignored, it would hide how the child ends. */
    setenv(LOG_CHANNEL_VARIABLE, number, true);
    pid_t child = spawn(words.items, runner->folder, ends[1]);
    if (child < 0) err_set(err, "cannot start a process: %s", strerror(errno));
    unsetenv(LOG_CHANNEL_VARIABLE);
    close(ends[1]);
    FOR_EACH (word, &words) free(*word);
    VEC_FREE(&words);
    runner->child = MAX(child, 0);
    return child > 0;
}

static bool open_lane(runner_t *runner, const setup_t *setup, const entrant_t *entrant,
                      err_t *err) {
    cli_given connect = {&client_options[0], runner->address};
    cli_args args = {{&connect, 1}};
    lane_init(&runner->lane, feed_from_coordinator(&args, err), true, DEFAULT_MOST_STEPS);
    runner->lane.repeats = true;
    runner->lane.command.given = setup_command(setup, entrant);
    runner->lane.most_robots = PLAY_ROBOTS;
    runner->lane.answer.round_delay = setup->delay / 1000; /* Shown until the run says its own. */
    if (!runner->lane.feed) return false;
    runner->reads = runner->lane.feed->quiet = true;
    return client_prepare(&runner->lane.remote.client, &args, ROLE_OPERATOR, err);
}

runner_t *runner_start(const setup_t *setup, const entrant_t *entrant, err_t *err) {
    runner_t *runner = NEW(runner_t);
    uint64_t nonce;
    secret_draw(&nonce, sizeof nonce);
    runner->address = alloc_printf("ipc://@disperse-play-%016" PRIx64, nonce);
    notes_init(&runner->notes, -1);
    if (!open_lane(runner, setup, entrant, err) || !make_folder(runner, setup->upload, err) ||
        !start_child(runner, setup, entrant->algorithm, err))
        runner_destroy(&runner);
    return runner;
}

lane_t *runner_lane(runner_t *runner) {
    return &runner->lane;
}

static void mind_limits(runner_t *runner) {
    const world_t *world = runner->lane.taping.traffic.replay.world;
    struct stat record;
    if (runner->past_limit || !world || stat(runner->record, &record) != 0 ||
        (record.st_size <= PLAY_RECORD_BYTES && world->totals.rounds <= PLAY_ROUNDS))
        return;
    runner->past_limit = true;
    kill(runner->child, SIGTERM);
}

static bool reap(runner_t *runner) {
    int status;
    if (!runner->child || waitpid(runner->child, &status, WNOHANG) != runner->child) return false;
    runner->child = 0;
    notes_read(&runner->notes);
    if (WIFSIGNALED(status))
        err_set(&runner->notes.failure, "the run's process died (%s)", strsignal(WTERMSIG(status)));
    return true;
}

/* A child does not wait long for an observer that is behind, and its record has all. */
static void read_from_record(runner_t *runner) {
    err_t ignored;
    feed_t *feed =
        file_has_content(runner->record) ? feed_from_file(runner->record, &ignored) : NULL;
    if (!(runner->reads = feed != NULL)) return;
    feed_destroy(&runner->lane.feed);
    runner->lane.feed = feed;
    runner->lane.taping.ended = runner->lane.taping.begun; /* So it is taken for no restart. */
}

bool runner_tend(runner_t *runner) {
    bool has_ended = reap(runner);
    notes_read(&runner->notes);
    if (!runner->reads) return false;
    err_t err;
    feed_status status = lane_read(&runner->lane, TENDING_SECONDS, has_ended, &err);
    if (status == FEED_FAILED) runner->notes.failure = err;
    runner->reads = status != FEED_END && status != FEED_FAILED;
    if (has_ended && runner->reads) read_from_record(runner);
    if (runner->child && runner->reads) mind_limits(runner);
    return status == FEED_ENTRY;
}

void runner_describe(const runner_t *runner, json_t *state) {
    const taping_t *taping = &runner->lane.taping;
    const replay_t *replay = &taping->traffic.replay;
    err_t error = runner->notes.failure;
    if (runner->past_limit && replay->concluded && !replay->result.dispersed) {
        err_set(&error, "it was stopped at the limit of %d rounds or a record of %d MiB",
                PLAY_ROUNDS, PLAY_RECORD_BYTES >> 20);
        char *command = alloc_printf("%s --max-rounds %" PRIu64, runner->lane.command.text,
                                     replay->world->totals.rounds);
        json_object_set_new(state, "command", json_of_text(command));
        free(command);
    }
    if (!taping->begun && !runner->child && !runner->reads) {
        json_object_set_new(state, "phase", json_string("failed"));
        if (!*error.text) err_set(&error, "the run could not start");
    }
    if (!runner->child) json_object_set_new(state, "waitingFor", json_string(""));
    if (*error.text) json_object_set_new(state, "error", json_of_text(error.text));
}

/* The child sees its observer off, so its last words are fetched, though nobody will read them. */
static void stop_child(runner_t *runner) {
    kill(runner->child, SIGTERM);
    for (double deadline = clock_seconds() + SECONDS_TO_STOP; !reap(runner);) {
        if (clock_seconds() >= deadline) kill(runner->child, SIGKILL);
        bytes_t entry;
        err_t ignored;
        feed_t *feed = runner->lane.feed;
        while (feed->next(feed, 0, &entry, &ignored) == FEED_ENTRY) continue;
        notes_read(&runner->notes);
        poll(NULL, 0, 5);
    }
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

void runner_destroy(runner_t **handle) {
    runner_t *runner = *handle;
    if (!runner) return;
    if (runner->child) stop_child(runner);
    if (runner->folder) nftw(runner->folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
    lane_clear(&runner->lane);
    notes_clear(&runner->notes);
    free(runner->folder);
    free(runner->record);
    free(runner->address);
    free(runner);
    *handle = NULL;
}
