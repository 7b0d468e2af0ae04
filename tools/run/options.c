#include "tools/run/options.h"

#include "common/text.h"

const cli_option scenario_options[] = {
    {"graph", "SOURCE", "The graph: " GRAPH_SOURCE_HELP "."},
    {"algorithm", "NAME",
     "One that `disperse algorithms` lists, or your own .so or .py file. Default dfs. "
     "disperse-coordinator also takes joined: the one that the first robot describes."},
    {"robots", "COUNT",
     "How many robots, or all: one a node, the default. disperse-coordinator also takes joined: as "
     "many as come."},
    {"place", "HOW",
     "Where they start: root (the default), root:NODE, random, clusters:L, list:A,B,... or "
     "file:PATH."},
    {"seed", "N", "For random graphs, ports and placements. Default 1."},
    {0},
};

const cli_option pace_options[] = {
    {"engine", "ENGINE",
     "processes (the default): one for each robot, over ZeroMQ. inproc: the same code, called "
     "directly.",
     "processes inproc"},
    {"wake", "MODE",
     "needed (the default): honour standing orders. all: step every robot in every round.",
     "needed all"},
    {"no-shortcuts", NULL, "Make the same moves without the algorithm's shortcuts, if it has any."},
    {"round-delay", "MS", "Milliseconds between rounds, for watching."},
    {"timeout", "SECONDS",
     "Give up on a round in which no robot answers for this long. Default 60; 0 is never."},
    {"lose-gone", NULL, "Instead, lose the robots whose processes are gone or silent, and go on."},
    {"max-rounds", "N",
     "Give up after this many rounds. The default is far above the algorithm's bound."},
    {"intervene", "WHAT",
     "Do as an operator did: lose:ROBOT@ROUND or inject:NODE@ROUND, just before that round; "
     "lose:ROBOT@ROUND+ comes after that round's adversary. Give it once for each, in order.",
     .repeats = true},
    {"record", "FILE", "Write the run to this file as it goes."},
    {"resume", "FILE", "Carry on the run in this record."},
    {"json", NULL, "Print the result as one JSON object."},
    {0},
};

const cli_option observe_options[] = {
    {"observe", "ENDPOINT",
     "Let `disperse watch`, `view`, `steer` and `inject` connect here: tcp://HOST:PORT or "
     "ipc://PATH."},
    {0},
};

const cli_option listen_options[] = {
    {"listen", "ENDPOINT",
     "The swarm's address: ipc://PATH, or tcp://HOST:PORT, which takes PORT to PORT+3. Port 0 "
     "picks free ones."},
    {"announce", "FILE",
     "Once listening, write the address and the number of robots (0 if as many as join) to this "
     "file, as a line of JSON for a script that starts them."},
    {"gather", "SECONDS",
     "With --robots joined, start when none has joined for this long. Default 3."},
    {"patience", "SECONDS",
     "Give up if too few robots have come after this long. Default 0, which is never."},
    {"records", "DIR",
     "Record to run-1.rec, run-2.rec and so on in this folder. If the last run there is unfinished "
     "and had the same options, resume it instead."},
    {"any-copy", NULL,
     "Let in robots whose file of your algorithm differs from this one, as a build for another "
     "kind of host does."},
    {"metrics", "HOST:PORT", "Serve /metrics for Prometheus, and /healthz, over plain HTTP."},
    {"spares", "N", "With --robots joined, keep this many of those that come for injections."},
    {0},
};

const cli_option access_options[] = {
    {"keys", "DIR", "Encrypt, and let in only those who hold these keys, from `disperse keys`."},
    {"insecure", NULL, "Allow listening beyond this machine without --keys."},
    {"await-observer", NULL, "Do not start before an observer has connected."},
    {"paused", NULL, "Start paused, for `disperse steer` or the viewer to step or resume."},
    {"open", NULL, "Accept `disperse inject`, and keep running once the robots have dispersed."},
    {"linger", "SECONDS",
     "Like --open, if the algorithm takes new robots; but end once they have dispersed and no "
     "operator has been heard for this long."},
    {"backlog", "KB",
     "How much of the run to keep for observers who are late or slow. Default 65536."},
    {0},
};

run_options run_options_default(void) {
    return (run_options){
        .graph.seed = 1, .place = "root", .timeout = 60, .gather = 3, .backlog_bytes = 64 << 20};
}

static bool read_robots(run_options *options, const char *text, err_t *err) {
    uint64_t robots = 0;
    options->robots_joined = strcmp(text, "joined") == 0;
    if (options->robots_joined || strcmp(text, "all") == 0) return true;
    if (!text_to_unsigned(text, &robots) || !robots || robots > UINT32_MAX)
        return FAIL(err, "--robots takes a count from 1 up, or all; not '%s'", text);
    options->robots = (uint32_t)robots;
    return true;
}

static bool read_numbers(run_options *options, const cli_args *args, err_t *err) {
    double delay_milliseconds = 0;
    uint64_t backlog_kilobytes = options->backlog_bytes >> 10, spares = 0;
    bool sound = cli_number(args, "round-delay", &delay_milliseconds, err) &&
                 cli_number(args, "timeout", &options->timeout, err) &&
                 cli_number(args, "gather", &options->gather, err) &&
                 cli_number(args, "patience", &options->patience, err) &&
                 cli_number(args, "linger", &options->linger, err) &&
                 cli_unsigned(args, "spares", 0, UINT16_MAX, &spares, err) &&
                 cli_unsigned(args, "backlog", 0, UINT32_MAX, &backlog_kilobytes, err) &&
                 cli_unsigned(args, "max-rounds", 1, INT64_MAX, &options->max_rounds, err) &&
                 cli_seed(args, &options->graph.seed, err);
    options->round_delay = delay_milliseconds / 1000;
    options->backlog_bytes = (size_t)backlog_kilobytes << 10;
    options->spares = (uint32_t)spares;
    return sound;
}

static bool shapes_the_run(const cli_given *given) {
    const char *name = given->option->name;
    const cli_option *const lists[] = {scenario_options, graph_options, adversary_options};
    if (strcmp(name, "robots") == 0) return strcmp(given->value, "joined") != 0;
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        for (const cli_option *option = lists[i]; option->name; option++)
            if (option == given->option) return true;
    return !strcmp(name, "wake") || !strcmp(name, "no-shortcuts") || !strcmp(name, "max-rounds");
}

static void keep_words(run_options *options, const cli_args *args) {
    FOR_EACH (given, &args->given) {
        if (!shapes_the_run(given)) continue;
        bool joined_up = text_after(given->value, "--") != NULL;
        VEC_PUSH(&options->words,
                 alloc_printf("--%s%s%s", given->option->name, joined_up ? "=" : "",
                              joined_up ? given->value : ""));
        if (given->option->value && !joined_up)
            VEC_PUSH(&options->words, alloc_string(given->value));
    }
}

bool run_options_from_args(run_options *options, const cli_args *args, err_t *err) {
    *options = run_options_default();
    keep_words(options, args);
    options->graph.source = cli_text(args, "graph", NULL);
    options->place = cli_text(args, "place", options->place);
    options->adversary = adversary_spec_from_args(args);
    for (const char *text; (text = cli_text_at(args, "intervene", options->interventions.count));)
        VEC_PUSH(&options->interventions, (char *)text);
    options->overrules = options->interventions.count || adversary_kinds(&options->adversary) ||
                         cli_has(args, "graph") || cli_has(args, "place") ||
                         cli_has(args, "robots") || cli_has(args, "seed");
    options->algorithm = cli_text(args, "algorithm", NULL);
    options->engine = cli_text(args, "engine", NULL);
    options->wake = cli_text(args, "wake", NULL);
    options->no_shortcuts = cli_has(args, "no-shortcuts");
    options->record = cli_text(args, "record", NULL);
    options->resume = cli_text(args, "resume", NULL);
    options->records = cli_text(args, "records", NULL);
    options->any_copy = cli_has(args, "any-copy");
    options->listen = cli_text(args, "listen", NULL);
    options->announce = cli_text(args, "announce", NULL);
    options->metrics = cli_text(args, "metrics", NULL);
    options->observe = cli_text(args, "observe", NULL);
    options->keys_folder = cli_text(args, "keys", NULL);
    options->open = cli_has(args, "open");
    options->paused = cli_has(args, "paused");
    options->insecure = cli_has(args, "insecure");
    options->await_observer = cli_has(args, "await-observer");
    return read_numbers(options, args, err) &&
           read_robots(options, cli_text(args, "robots", "all"), err) &&
           graph_request_from_args(&options->graph, args, err);
}

void run_options_clear(run_options *options) {
    FOR_EACH (word, &options->words) free(*word);
    VEC_FREE(&options->words);
    VEC_FREE(&options->interventions);
}

bool run_options_check(const run_options *options, err_t *err) {
    if (options->listen && options->engine && strcmp(options->engine, "inproc") == 0)
        return FAIL(err, "--engine inproc takes no robots from outside; use `disperse run`");
    if (!options->listen && options->robots_joined)
        return FAIL(err, "--robots joined is for disperse-coordinator");
    if (!options->listen && !options->observe && (options->await_observer || options->keys_folder))
        return FAIL(err, "--await-observer and --keys need --observe ENDPOINT");
    if (!options->listen && !options->observe &&
        (options->paused || options->open || options->linger > 0))
        return FAIL(err, "--paused, --open and --linger need --observe ENDPOINT");
    if (options->resume && options->record && strcmp(options->record, options->resume) != 0)
        return FAIL(err, "--resume goes on writing its own record; leave out --record");
    if (options->adversary.lose_gone && options->engine && strcmp(options->engine, "inproc") == 0)
        return FAIL(err, "--lose-gone is for robots that have processes, not --engine inproc");
    if (options->adversary.lose_gone && options->timeout == 0)
        return FAIL(err, "--lose-gone needs a --timeout that is not 0");
    if (options->records && (options->record || options->resume))
        return FAIL(err, "--records chooses the record itself; leave out --record and --resume");
    if (!options->resume && !options->graph.source)
        return FAIL(err, "--graph is missing: give a file, or a generator such as grid:8x8");
    return true;
}
