/* A robot's or observer's connection to the coordinator. It reconnects by itself, and tells a
 * coordinator that is not there yet from one that will not have us. */
#ifndef COMMON_CLIENT_H
#define COMMON_CLIENT_H

#include "common/cli.h"
#include "common/link.h"

typedef struct {
    endpoint_t endpoint;
    keys_t keys;
    channel_t channel;
    zsock_t *socket;  /* a DEALER */
    zsock_t *monitor; /* when it is readable, call client_update */
    bool connected;
    unsigned connections; /* how many there have been */
    unsigned hang_ups;    /* in a row, during the handshake, by a peer that speaks */
    double alone_since, next_inquiry;
    err_t absence; /* "waiting for the coordinator at ...: why", once that is known; else empty */
    bool absent;   /* there is surely none, and not just one that is slow to answer */
} client_t;

/* --connect, --keys and --invite. */
extern const cli_option client_options[];

/* Whether the options, or DISPERSE_INVITE, name a coordinator. */
bool client_is_named(const cli_args *args);
/* Finds the address and this role's keys there. It opens nothing, so the process may still fork. */
bool client_prepare(client_t *client, const cli_args *args, role_t role, err_t *err);
/* Lets a program that this process becomes, or starts, find a robot's keys in its environment. */
void client_hand_down(const client_t *client);

bool client_open(client_t *client, channel_t channel, err_t *err);
void client_close(client_t *client);

/* Brings `connected` up to date. Fails if the coordinator refuses our keys. */
bool client_update(client_t *client, err_t *err);

/* Waits until a message or news of the connection comes, or the deadline, and updates. */
bool client_wait(client_t *client, double deadline, err_t *err);

/* Call it often while not connected. Now and then it looks into the cause, which may block for a
 * second, and it returns true if `absence` has something new to say. */
bool client_inquire(client_t *client);

#endif
