/* The hosts that run a swarm's robots, and what is measured of each. A coordinator keeps them as it
 * plays, and the reader of a record works them out again by the same code. No I/O, no clock. */
#ifndef COORDINATOR_RECORD_HOSTS_H
#define COORDINATOR_RECORD_HOSTS_H

#include "common/codec.h"
#include "common/invitee.h"
#include "proto/record.pb-c.h"

/* Any further hosts count as one. */
enum { MOST_HOSTS = 4096 };
#define NO_HOST UINT32_MAX

/* Times are in microseconds. */
typedef struct {
    char name[MOST_NAME_BYTES + 1]; /* no other host has it */
    char wanted[MOST_NAME_BYTES + 1], invitation[MOST_NAME_BYTES + 1];
    uint64_t messages, bytes;
    uint64_t answers, answer_time, slowest_answer, waited;
} host_t;

/* By number, in the order in which they came. */
typedef VEC(host_t) hosts_t;

/* Where and when one step was taken, in microseconds since the run began. */
typedef struct {
    uint32_t host;
    uint64_t sent, answered;
} stamp_t;

/* One for each turn of a round. */
typedef VEC(stamp_t) stamps_t;

/* Adds the host if it is new. The name may be anyone's: it is made inert, and cut to size. If a
 * host with another invitation has it, this one is NAME.2, NAME.3 and so on. */
uint32_t hosts_number(hosts_t *hosts, const char *name, const char *invitation);

static inline void host_count_message(host_t *host, size_t bytes) {
    host->messages++;
    host->bytes += bytes;
}

void hosts_count_answer(hosts_t *hosts, const stamp_t *stamp);
/* Charges the host that answered last with the time, after `since`, for which the wave lacked no
 * other's answer. A stamp may have NO_HOST. */
void hosts_count_wait(hosts_t *hosts, const stamp_t *wave, size_t count, uint64_t since);

/* `host_of` gives the hosts of robots 1 to `robot_count`, from index 1, or NO_HOST. What only a
 * coordinator knows, such as the spares, is left for it to add. */
Record__Roster *hosts_roster(const hosts_t *hosts, const uint32_t *host_of, uint32_t robot_count,
                             arena_t *arena);

#endif
