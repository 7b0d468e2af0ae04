/* What a page may ask about the runs on show, in `disperse view` and `disperse play` alike:
 *
 *   GET /tape?run=R&edition=E&from=OFFSET   a reply of another edition starts at the start
 *   GET /state                              whether the page may steer, and how each run stands
 *   GET /record?run=R                       the record so far
 *   POST /steer                             an order for one run, or for all that are not over */
#ifndef TOOLS_VIEW_DESK_H
#define TOOLS_VIEW_DESK_H

#include "tools/view/lane.h"
#include "tools/view/server.h"

enum { MOST_LANES = 2 };
/* How long to wait for requests before the lanes are read again. */
enum { DESK_IDLE_MILLISECONDS = 20 };

typedef struct {
    lane_t *lanes[MOST_LANES];
    size_t count;
    const char *why_not; /* why no page may steer, or NULL */
} desk_t;

/* Their context is the desk. */
extern const route_t desk_routes[];

/* The reply to GET /state, for an owner that adds to it. */
json_t *desk_state(desk_t *desk, const call_t *call);

#endif
