/* What the algorithms of this folder share. In each, every walker finds its own way, and a host
 * never moves. A node that a walker has seen keeps a robot for ever, or is where one was lost. So
 * nobody sees k nodes without settling, and any walk that explores the graph disperses.
 *
 * No walker depends on a leader or on the round number, so all survive losses and schedulers. */
#ifndef ROBOT_ALGORITHMS_SOLO_SOLO_H
#define ROBOT_ALGORITHMS_SOLO_SOLO_H

#include <disperse.h>

#include <sys/param.h>

/* Every robot's first word of memory. */
enum { START, SETTLED, FORWARD, BACK };

/* Where a bound on rounds stops growing. */
#define ENDLESS (UINT64_C(1) << 60)

typedef struct {
    disperse_id host;    /* 0 on a free node */
    disperse_id highest; /* of the walkers */
} company_t;

static inline company_t look_for_a_host(const disperse_view *view) {
    company_t company = {0};
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        if (*(const disperse_word *)crowd->memory == SETTLED) {
            company.host = crowd->lowest;
        } else {
            company.highest = MAX(company.highest, crowd->highest);
        }
    }
    return company;
}

/* Where walkers need nothing from a host, the highest ID takes a free node and none waits. */
static inline disperse_id host_without_election(const company_t *company) {
    return company->host ? company->host : company->highest;
}

/* Where walkers do need a host, their second word of memory is a claim. The highest claimant wins a
 * free node, or the highest ID if there is none. Without claims, a stream of higher IDs could keep
 * the node open where robots do not all step at once. */
static inline bool wins_election(const disperse_view *view, const company_t *company,
                                 disperse_action *action) {
    enum { CLAIM = 1 };
    disperse_id claimant = 0;
    DISPERSE_FOR_EACH_CROWD (crowd, view)
        if (((const disperse_word *)crowd->memory)[CLAIM]) claimant = MAX(claimant, crowd->highest);
    if (!claimant) ((disperse_word *)action->memory)[CLAIM] = 1;
    return view->id == (claimant ? claimant : company->highest);
}

/* A host drops its rows, and has nothing more to do. */
static inline void settle(disperse_action *action) {
    *(disperse_word *)action->memory = SETTLED;
    action->port_rows = 0;
    action->status = DISPERSE_SETTLED;
    action->order.sleep = true;
}

/* The lowest port above `after` that is not `parent`; 0 if there is none. */
static inline disperse_port port_after(const disperse_view *view, disperse_word after,
                                       disperse_word parent) {
    disperse_word port = after + 1 + (after + 1 == parent);
    return port <= view->degree ? (disperse_port)port : 0;
}

#endif
