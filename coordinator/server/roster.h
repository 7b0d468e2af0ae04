/* Which process runs which robot. No I/O, no clock.
 *
 * A robot's ID is a seat. Robots keep nothing between steps, so any process can take a vacant seat
 * and carry on. Processes that find none wait as spares. Two things keep a spare from a seat: it is
 * kept for others for a while, or the spare's invitation has all the robots that it may have. */
#ifndef COORDINATOR_SERVER_ROSTER_H
#define COORDINATOR_SERVER_ROSTER_H

#include "common/invitee.h"
#include "common/link.h"

/* How likely a process is to get stuck in joining. It rises further each time that it does. */
enum { DOUBT_NONE, DOUBT_HOST /* another on its host did */, DOUBT_FAILED };

/* The robots that count against the invitations of one name: those that their processes run, and
 * those that were injected with them, wherever they run now. */
typedef struct {
    const char *name;
    uint32_t robots;
    uint32_t promised; /* scratch */
} quota_t;

typedef struct {
    char token[2 * TOKEN_BYTES + 1]; /* in hex */
    zframe_t *route;
    const invitee_t *invitee;
    quota_t *quota;        /* NULL for a shared key */
    uint32_t host;         /* its number among the swarm's hosts */
    uint32_t pid, edition; /* as in its Hello */
    uint64_t ticket;       /* likewise */
    const char *host_name; /* lasts as long as the roster */
    disperse_id robot;     /* 0 for a spare */
    bool ready;
    bool leaving, drained; /* the second, if it is by an operator's wish */
    double welcomed_at;
    unsigned doubt;
} member_t;

/* Whom a vacant seat is kept for: processes with this ticket, or on a host of this name. */
typedef struct {
    uint64_t ticket;
    const char *host_name;
    double until;
} claim_t;

typedef struct {
    member_t *member; /* NULL if it is vacant or closed */
    claim_t claim;
    quota_t *injected_by;
    bool is_room;        /* its robot has not entered yet */
    const char *left_by; /* the host that handed it over, until another process is ready */
} seat_t;

typedef struct {
    zhashx_t *by_token;
    VEC(seat_t) seats;       /* by ID */
    VEC(member_t *) spares;  /* the last is seated first */
    VEC(disperse_id) vacant; /* the last is filled first */
    uint32_t ready_count;
    uint32_t closed_count; /* seats of lost robots, which are neither taken nor vacant */
    uint32_t left_count;   /* seats with a `left_by` */
    double claims_until;   /* no claim lasts longer */
    VEC(quota_t *) quotas;
    zhashx_t *names;
} roster_t;

void roster_init(roster_t *roster);
void roster_clear(roster_t *roster);

static inline uint32_t roster_seat_count(const roster_t *roster) {
    return (uint32_t)roster->seats.count - 1;
}

static inline uint32_t roster_open_count(const roster_t *roster) {
    return roster_seat_count(roster) - roster->closed_count;
}

static inline member_t *roster_member(const roster_t *roster, disperse_id robot) {
    return roster->seats.items[robot].member;
}

/* A copy that lasts as long as the roster. */
const char *roster_keep_name(roster_t *roster, const char *name);
/* NULL for no name, or an empty one. */
quota_t *roster_quota(roster_t *roster, const char *invitation);

void roster_add_seats(roster_t *roster, uint32_t count);
void roster_claim_seat(roster_t *roster, disperse_id robot, claim_t claim);
/* Counts an injected robot against this invitation, which may be NULL, for as long as it lives. */
void roster_charge_seat(roster_t *roster, disperse_id robot, const char *invitation);
/* Gives a seat another ID, and shifts those in between. All of them must be open. */
void roster_move_seat(roster_t *roster, disperse_id from, disperse_id to);
/* A member that had it becomes a spare. */
void roster_remove_last_seat(roster_t *roster);
/* Every member becomes a spare. */
void roster_remove_seats(roster_t *roster);

/* The token has TOKEN_BYTES. */
member_t *roster_find(const roster_t *roster, const uint8_t *token);
/* As a spare. */
member_t *roster_add(roster_t *roster, const uint8_t *token, const invitee_t *invitee);
/* Frees the member, and vacates its seat. */
void roster_drop(roster_t *roster, member_t *member);

/* Gives a vacant seat to a spare and returns it, or NULL if none may take one. */
member_t *roster_seat_next(roster_t *roster, double now);
void roster_set_ready(roster_t *roster, member_t *member, bool ready);
/* Makes a spare of a seated member. */
void roster_unseat(roster_t *roster, member_t *member);
/* Sets the seat's `left_by`, or with NULL clears it. */
void roster_mark_left(roster_t *roster, disperse_id robot, const char *host_name);
/* Nobody takes it again. A member that had it becomes a spare. */
void roster_close_seat(roster_t *roster, disperse_id robot);
/* So that those in least doubt are seated first. */
void roster_rank_spares(roster_t *roster);

/* Whether its invitation lets it run one more robot. */
bool member_has_room(const member_t *member);
/* How many of the spares could be given a seat together. */
uint32_t roster_count_takers(const roster_t *roster);
/* Whether a member that may have a seat is neither ready nor known to get stuck. */
bool roster_has_untried(const roster_t *roster);

#endif
