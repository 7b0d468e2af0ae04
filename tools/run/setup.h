/* What is to be run: made from the command line, or read back from a record. */
#ifndef TOOLS_RUN_SETUP_H
#define TOOLS_RUN_SETUP_H

#include "common/cli.h"
#include "coordinator/record/replay.h"
#include "coordinator/server/backlog.h"
#include "tools/engine/program.h"

typedef struct {
    program_t *program;
    scenario_t scenario;
    world_t *world; /* NULL until the robots are placed */

    graph_t *graph;        /* of a new run */
    replay_t replay;       /* of a resumed one, which owns the graph and the world */
    uint64_t record_bytes; /* how much of its record is whole */
} setup_t;

/* Leaves the robots unplaced if their count is "joined". */
bool setup_from_args(setup_t *setup, const cli_args *args, err_t *err);
/* `robots` is 0 for the placement's own count. */
bool setup_place(setup_t *setup, uint32_t robots, err_t *err);

/* Also copies the record's entries to `backlog`, unless that is NULL. */
bool setup_from_record(setup_t *setup, const cli_args *args, backlog_t *backlog, err_t *err);

void setup_clear(setup_t *setup);

#endif
