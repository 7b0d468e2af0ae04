/* What a page has chosen, as the options of `disperse run`, and tried as far as the first round.
 * Nothing that a page says becomes a path to read, and no other option can be given. */
#ifndef TOOLS_PLAY_SETUP_H
#define TOOLS_PLAY_SETUP_H

#include "tools/play/catalogue.h"
#include "tools/run/options.h"
#include "tools/view/desk.h"

typedef struct {
    const offer_t *algorithm;
    err_t refusal; /* empty if it can run */
    uint64_t round_bound, memory_bound;
} entrant_t;

typedef struct {
    cli_args args; /* all that shapes the runs, but for the algorithm */
    const upload_t *upload;
    entrant_t entrants[MOST_LANES]; /* none unless the graph and the starts are sound */
    size_t entrant_count;
    double delay; /* in milliseconds */
    bool paused;

    graph_t *graph; /* NULL unless it is sound */
    placement_t placement;
    const char *field; /* the key of the first choice that cannot run, or NULL */
    err_t refusal;

    run_options options;
    arena_t texts;
} setup_t;

/* Fails with `field` and `refusal`. Clear it either way. It holds until the catalogue changes. */
bool setup_read(setup_t *setup, const json_t *choices, const catalogue_t *catalogue);
void setup_clear(setup_t *setup);

/* What the page draws before a run. */
json_t *setup_preview(const setup_t *setup);
/* For a shell, and to free. */
char *setup_command(const setup_t *setup, const entrant_t *entrant);

#endif
