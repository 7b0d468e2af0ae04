/* All that a client needs to join a swarm, in one line that a shell leaves alone:
 *
 *   invitation = "disperse1." role "." base64url(coordinator's key, secrets, address, checksum)
 *
 * The secrets are the role's, and for an operator then the robots'. Keys take 32 bytes each. The
 * checksum is the first 8 characters of the hash of what is before it. */
#ifndef COMMON_INVITATION_H
#define COMMON_INVITATION_H

#include "common/endpoint.h"
#include "common/keys.h"

#define INVITATION_PREFIX "disperse1."
#define INVITATION_VARIABLE "DISPERSE_INVITE"

typedef struct {
    endpoint_t endpoint;
    role_t role;
    uint8_t coordinator[KEY_BYTES], secret[KEY_BYTES];
    uint8_t robots_secret[KEY_BYTES]; /* only an operator has a second */
} invitation_t;

/* A string to free. */
char *invitation_write(const invitation_t *invitation);
/* White space is ignored, and so are quotation marks round the line and all that comes before it.
 * The error never quotes the text. */
bool invitation_read(invitation_t *invitation, const char *text, err_t *err);

/* The keys with which to act in this role. An operator may act in any, and a guest in all but an
 * operator's. */
bool invitation_keys(const invitation_t *invitation, role_t role, keys_t *keys, err_t *err);

/* Overwrites the secret part of each invitation in the text with "...". */
void invitation_hide(char *text);

#endif
