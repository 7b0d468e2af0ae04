/* A swarm's one address, and the four sockets that are found from it (see proto/wire.proto). */
#ifndef COMMON_ENDPOINT_H
#define COMMON_ENDPOINT_H

#include "common/error.h"

typedef enum {
    CHANNEL_CONTROL,
    CHANNEL_PUBLISH,
    CHANNEL_LISTEN,
    CHANNEL_OBSERVE,
    CHANNELS
} channel_t;

typedef struct {
    bool tcp, ipv6;
    char place[256]; /* the host, or the ipc path */
    unsigned port;   /* 0 asks for any free one */
} endpoint_t;

typedef struct {
    char text[300];
} address_t;

/* tcp://HOST:PORT, HOST:PORT or ipc://PATH. A port of * or 0 is only for listening. */
bool endpoint_parse(endpoint_t *endpoint, const char *text, bool listening, err_t *err);

/* As ZeroMQ takes it. */
address_t endpoint_address(const endpoint_t *endpoint, channel_t channel);

/* Whether only this machine can reach it. */
bool endpoint_is_local(const endpoint_t *endpoint);

#endif
