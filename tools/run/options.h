/* The one description of a run: all that a front end may ask for, as plain values. It owns none of
 * its texts, and those that were not given are NULL. */
#ifndef TOOLS_RUN_OPTIONS_H
#define TOOLS_RUN_OPTIONS_H

#include "coordinator/adversary/adversary.h"
#include "coordinator/graph/load.h"

typedef struct {
    /* What to run. A resumed run takes the first six from its record. */
    graph_request graph; /* its seed is the run's */
    const char *place;
    uint32_t robots;    /* 0: the placement's own count */
    bool robots_joined; /* as many as come to `listen` */
    adversary_spec adversary;
    VEC(char *) interventions; /* as --intervene gives them */
    bool overrules;            /* one of the above was chosen, which a resumed run must mention */
    const char *algorithm;
    const char *engine, *wake; /* the words that --engine and --wake take */
    bool no_shortcuts;
    VEC(char *) words; /* its own: the command line that gave all this, less `interventions` */

    /* Its pace, in seconds. A limit of 0 is none. */
    double round_delay, timeout, gather, patience, linger;
    bool paused;         /* at the start */
    uint64_t max_rounds; /* 0: far above the algorithm's bound */

    const char *record, *resume;
    const char *records; /* in place of both: a folder of numbered records (series.h) */

    /* Who may come. With `listen`, robots and observers both come there from elsewhere. */
    const char *listen, *observe, *keys_folder;
    const char *announce; /* a file, for a script that starts the robots */
    const char *metrics;  /* HOST:PORT */
    bool open, insecure, any_copy, await_observer;
    uint32_t spares; /* of the robots that join, those that are kept for injections */
    size_t backlog_bytes;
} run_options;

/* Every default. A run needs a graph or a record to resume as well. */
run_options run_options_default(void);

/* The command line's way to say the same. A command offers some of these lists. */
extern const cli_option scenario_options[], pace_options[], observe_options[], listen_options[],
    access_options[];
/* Call run_options_clear afterwards, even if it fails. */
bool run_options_from_args(run_options *options, const cli_args *args, err_t *err);
void run_options_clear(run_options *options);

/* Fails if the options contradict each other. */
bool run_options_check(const run_options *options, err_t *err);

#endif
