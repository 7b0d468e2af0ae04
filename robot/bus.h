/* A robot's two sockets on the bus. It holds the latest bundle of each of its two topics, and no
 * more: whatever else a step needs, the coordinator sends again. */
#ifndef ROBOT_BUS_H
#define ROBOT_BUS_H

#include "common/client.h"

typedef struct {
    /* NULL while off the bus. The first is an XPUB: it turns readable when its way is open. */
    zsock_t *publish, *listen;
    zframe_t *to_everyone, *to_robot;
} bus_t;

bool bus_join(bus_t *bus, const client_t *client, disperse_id robot, err_t *err);
void bus_leave(bus_t *bus);

/* Takes in what has arrived. */
void bus_drain(bus_t *bus);

/* A probe has come back, so both ways work. Subscriptions travel in order, and the robot's own is
 * the last. */
static inline bool bus_is_live(const bus_t *bus) {
    return bus->to_robot != NULL;
}

/* Gives the view the broadcasts that the step announces. False if they are not all here yet. */
bool bus_hear(const bus_t *bus, const Wire__Step *step, disperse_view *view, arena_t *arena);

#endif
