/* A robot's or observer's connection to the coordinator. It reconnects by itself, and tells a
 * coordinator that is not there yet from one that will not have us. */
#ifndef COMMON_CLIENT_H
#define COMMON_CLIENT_H

#include "common/link.h"

typedef struct {
    endpoint_t endpoint;
    keys_t keys;
    zsock_t *socket;  /* a DEALER */
    zsock_t *monitor; /* when it is readable, call client_update */
    bool connected;
    unsigned connections; /* how many there have been */
    unsigned hang_ups;    /* in a row, during the handshake */
} client_t;

/* Only reads its arguments, so the process may still fork. `keys_folder` may be NULL. */
bool client_prepare(client_t *client, const char *address, const char *keys_folder, role_t role,
                    err_t *err);
bool client_open(client_t *client, channel_t channel, err_t *err);
void client_close(client_t *client);

/* Brings `connected` up to date. Fails if the coordinator refuses our keys. */
bool client_update(client_t *client, err_t *err);

/* Waits until a message or news of the connection comes, or the deadline, and updates. */
bool client_wait(client_t *client, double deadline, err_t *err);

#endif
