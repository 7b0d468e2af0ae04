/* Which events `disperse watch` shows: --robot, --host, --round and --kind. */
#ifndef TOOLS_WATCH_FILTER_H
#define TOOLS_WATCH_FILTER_H

#include "common/cli.h"
#include "coordinator/record/hosts.h"
#include "tools/watch/event.h"

typedef struct {
    uint64_t first, last;
} span_t;

typedef VEC(span_t) spans_t; /* none: everything */

typedef struct {
    spans_t robots, rounds;
    VEC(const char *) hosts;
    VEC(char *) kind_names;
    bool *shows; /* by kind */
} filter_t;

extern const cli_option filter_options[];

/* `usual_kinds` stands in for a missing --kind. */
bool filter_read(filter_t *filter, const cli_args *args, const char *usual_kinds, err_t *err);
void filter_clear(filter_t *filter);

/* Kinds have no meaning before the algorithm is known. Fails on one that it does not have. */
bool filter_bind(filter_t *filter, const scenario_t *scenario, err_t *err);

bool filter_passes(const filter_t *filter, const event_t *event);
/* One that --host names and these do not, or NULL. */
const char *filter_unknown_host(const filter_t *filter, const hosts_t *hosts);
/* Whether nothing after this round can pass. */
bool filter_ends_by(const filter_t *filter, uint64_t round);

#endif
