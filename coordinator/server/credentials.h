/* Whose key a peer holds: one of the swarm's shared keys, or an invitation of its own. The key
 * folder is the one source of invitations, and is read while the coordinator runs. */
#ifndef COORDINATOR_SERVER_CREDENTIALS_H
#define COORDINATOR_SERVER_CREDENTIALS_H

#include "common/invitee.h"

typedef struct {
    const char *folder; /* NULL: no security */
    keys_t keys;
    VEC(invitee_t *) seen; /* each stays at its address */
} credentials_t;

bool credentials_load(credentials_t *credentials, const char *folder, err_t *err);
void credentials_clear(credentials_t *credentials);

/* The holder of this public key, with an invitation's terms read afresh; NULL for a stranger. */
const invitee_t *credentials_identify(credentials_t *credentials, const uint8_t *key);
/* One that was identified before, by its `key`. Without security, anyone is an operator. */
const invitee_t *credentials_recall(const credentials_t *credentials, const char *key);

/* Finds the invitations that were revoked in the folder, or deleted from it. */
void credentials_refresh(credentials_t *credentials);
/* If only the disk fails, the invitation is still void for as long as this coordinator runs. */
bool credentials_revoke(credentials_t *credentials, const char *name, err_t *err);

#endif
