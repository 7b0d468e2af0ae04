/* Which process runs which robot. No I/O.
 *
 * A robot's ID is a seat. Robots keep nothing between steps, so any process can take a vacant seat
 * and carry on. Processes that find none wait as spares. */
#ifndef COORDINATOR_SERVER_ROSTER_H
#define COORDINATOR_SERVER_ROSTER_H

#include "common/link.h"
#include "common/vec.h"

/* How likely a process is to get stuck in joining. It rises further each time that it does. */
enum { DOUBT_NONE, DOUBT_HOST /* another on its host did */, DOUBT_FAILED };

typedef struct {
    char token[2 * TOKEN_BYTES + 1]; /* in hex */
    zframe_t *route;
    char host[65]; /* this and the next are for messages */
    uint32_t pid;
    uint32_t edition;  /* as in its Hello */
    disperse_id robot; /* 0 for a spare */
    bool ready;
    double welcomed_at;
    unsigned doubt;
} member_t;

typedef struct {
    zhashx_t *by_token;
    VEC(member_t *) seats;   /* by ID; NULL if vacant */
    VEC(member_t *) spares;  /* the last is seated first */
    VEC(disperse_id) vacant; /* the last is filled first */
    uint32_t ready_count;
    uint32_t closed_count; /* seats of lost robots, which are neither taken nor vacant */
} roster_t;

void roster_init(roster_t *roster);
void roster_clear(roster_t *roster);

static inline uint32_t roster_seat_count(const roster_t *roster) {
    return (uint32_t)roster->seats.count - 1;
}

static inline uint32_t roster_open_count(const roster_t *roster) {
    return roster_seat_count(roster) - roster->closed_count;
}

void roster_add_seats(roster_t *roster, uint32_t count);
/* Every member becomes a spare. */
void roster_remove_seats(roster_t *roster);

/* The token has TOKEN_BYTES. */
member_t *roster_find(const roster_t *roster, const uint8_t *token);
/* As a spare. */
member_t *roster_add(roster_t *roster, const uint8_t *token);
/* Frees the member, and vacates its seat. */
void roster_drop(roster_t *roster, member_t *member);

/* Gives a vacant seat to a spare and returns it, or NULL if either is lacking. */
member_t *roster_seat_next(roster_t *roster);
void roster_set_ready(roster_t *roster, member_t *member, bool ready);
/* Makes a spare of a seated member. */
void roster_unseat(roster_t *roster, member_t *member);
/* Nobody takes it again. A member that had it becomes a spare. */
void roster_close_seat(roster_t *roster, disperse_id robot);
/* So that those in least doubt are seated first. */
void roster_rank_spares(roster_t *roster);
/* Whether a member is neither ready nor known to get stuck. */
bool roster_has_untried(const roster_t *roster);

#endif
