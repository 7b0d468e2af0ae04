/* Which process runs which robot. No I/O.
 *
 * A robot's ID is a seat. Robots keep nothing between steps, so any process can take a vacant seat
 * and carry on. Processes that find none wait as spares. */
#ifndef COORDINATOR_SERVER_ROSTER_H
#define COORDINATOR_SERVER_ROSTER_H

#include "common/link.h"
#include "common/vec.h"

typedef struct {
    char token[2 * TOKEN_BYTES + 1]; /* in hex */
    zframe_t *route;
    char whereabouts[96];
    disperse_id robot; /* 0 for a spare */
    bool ready;
} member_t;

typedef struct {
    zhashx_t *by_token;
    VEC(member_t *) seats; /* by ID; NULL if vacant */
    VEC(member_t *) spares;
    VEC(disperse_id) vacant; /* the last is filled first */
    uint32_t ready_count;
} roster_t;

void roster_init(roster_t *roster);
void roster_clear(roster_t *roster);

static inline uint32_t roster_seat_count(const roster_t *roster) {
    return (uint32_t)roster->seats.count - 1;
}

void roster_add_seats(roster_t *roster, uint32_t count);

/* The token has TOKEN_BYTES. */
member_t *roster_find(const roster_t *roster, const uint8_t *token);
/* As a spare. */
member_t *roster_add(roster_t *roster, const uint8_t *token);
/* Frees the member, and vacates its seat. */
void roster_drop(roster_t *roster, member_t *member);

/* Gives a vacant seat to a spare and returns it, or NULL if either is lacking. */
member_t *roster_seat_next(roster_t *roster);
void roster_set_ready(roster_t *roster, member_t *member, bool ready);

#endif
