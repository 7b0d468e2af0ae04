/* Those who have an invitation of their own, as the coordinator's key folder lists them:
 *
 *   invited/KEY.key       the terms of an invitation; KEY is its public key in hexadecimal
 *   invited/KEY.revoked   the same, once it has been revoked
 *
 * The terms are lines such as "name lab2", "role guest", "limit 3" and "expires 1790000000". The
 * secret key is in the invitation alone. */
#ifndef COMMON_INVITEE_H
#define COMMON_INVITEE_H

#include "common/keys.h"
#include "common/vec.h"

enum { MOST_NAME_BYTES = 64 };

typedef struct {
    char text[2 * KEY_BYTES + 1];
} key_text_t;

typedef struct {
    key_text_t key;
    char name[MOST_NAME_BYTES + 1]; /* empty for whoever holds one of the swarm's shared keys */
    role_t role;
    uint32_t limit;  /* on its robots; 0 is none */
    int64_t expires; /* in seconds since 1970; 0 is never */
    bool revoked;
} invitee_t;

typedef VEC(invitee_t) invitees_t;

key_text_t key_to_text(const uint8_t *key);

/* For the name of a host or an invitation. */
bool name_check(const char *name, err_t *err);

bool invitee_save(const invitee_t *invitee, const char *folder, err_t *err);
/* False if the folder has no sound terms for this key. */
bool invitee_load(invitee_t *invitee, const char *folder, const key_text_t *key);
/* By name. */
bool invitees_list(invitees_t *invitees, const char *folder, err_t *err);
/* Ends every invitation of this name, on the disk. Fails if there never was one. */
bool invitees_revoke(const char *folder, const char *name, err_t *err);

/* Fails, with the reason, once the invitation is revoked or has expired. */
bool invitee_check(const invitee_t *invitee, err_t *err);
/* Whether it may do all that this role may. */
bool invitee_may(const invitee_t *invitee, role_t role);

#endif
