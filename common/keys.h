/* A swarm's CURVE keys: for each role, ROLE.key and ROLE.key_secret in one folder, as czmq's
 * certificates. A client needs coordinator.key and its own secret; the coordinator needs its own
 * secret and the others' public keys. */
#ifndef COMMON_KEYS_H
#define COMMON_KEYS_H

#include "common/error.h"

#include <stddef.h>
#include <stdint.h>

typedef enum {
    ROLE_COORDINATOR,
    ROLE_ROBOT,
    ROLE_OBSERVER,
    ROLE_OPERATOR,
    ROLES,             /* those that have a key in the folder */
    ROLE_GUEST = ROLES /* runs robots, observes and injects, with a key of its own (invitee.h) */
} role_t;

enum { KEY_BYTES = 32 };

typedef struct {
    bool present; /* false: no security */
    bool knows[ROLE_GUEST + 1];
    uint8_t public_key[ROLE_GUEST + 1][KEY_BYTES];
    role_t role;
    uint8_t secret_key[KEY_BYTES];
} keys_t;

extern const char *const role_names[ROLE_GUEST + 1];
/* A client's role, by its name. */
bool role_find(const char *name, role_t *role);

/* Never overwrites a key. On failure it leaves none behind. */
bool keys_make(const char *folder, err_t *err);

/* A NULL folder gives no keys. An observer falls back on the operator's key, and a guest's work
 * takes it. */
bool keys_load(keys_t *keys, const char *folder, role_t role, err_t *err);

bool keys_load_coordinators(uint8_t key[KEY_BYTES], const char *folder, err_t *err);

/* From the coordinator's public key and the role's secret one. */
keys_t keys_of_client(role_t role, const uint8_t *coordinator, const uint8_t *secret);

/* Unguessable bytes. */
void secret_draw(void *bytes, size_t size);

#endif
