#include "coordinator/server/credentials.h"

#include <errno.h>

bool credentials_load(credentials_t *credentials, const char *folder, err_t *err) {
    const keys_t *keys = &credentials->keys;
    credentials->folder = folder;
    if (!keys_load(&credentials->keys, folder, ROLE_COORDINATOR, err)) return false;
    for (role_t role = ROLE_ROBOT; role < ROLES; role++) {
        invitee_t shared = {key_to_text(keys->public_key[role]), .role = role};
        if (keys->knows[role]) VEC_PUSH(&credentials->seen, alloc_copy(&shared, 1, sizeof shared));
    }
    return true;
}

void credentials_clear(credentials_t *credentials) {
    FOR_EACH (invitee, &credentials->seen) free(*invitee);
    VEC_FREE(&credentials->seen);
}

static invitee_t *find(const credentials_t *credentials, const char *key) {
    FOR_EACH (invitee, &credentials->seen)
        if (strcmp((*invitee)->key.text, key) == 0) return *invitee;
    return NULL;
}

/* A file that cannot be read just now, as for lack of descriptors, changes nothing. */
static void read_again(const credentials_t *credentials, invitee_t *invitee) {
    if (!*invitee->name || invitee->revoked) return;
    errno = 0;
    if (!invitee_load(invitee, credentials->folder, &invitee->key))
        invitee->revoked = errno == ENOENT;
}

const invitee_t *credentials_identify(credentials_t *credentials, const uint8_t *key) {
    key_text_t text = key_to_text(key);
    invitee_t *invitee = find(credentials, text.text), newcomer;
    if (invitee) {
        read_again(credentials, invitee);
    } else if (invitee_load(&newcomer, credentials->folder, &text)) {
        VEC_PUSH(&credentials->seen, invitee = alloc_copy(&newcomer, 1, sizeof newcomer));
    }
    return invitee;
}

const invitee_t *credentials_recall(const credentials_t *credentials, const char *key) {
    static const invitee_t anyone = {.role = ROLE_OPERATOR}, nobody = {.revoked = true};
    if (!credentials->folder) return &anyone;
    const invitee_t *invitee = key ? find(credentials, key) : NULL;
    return invitee ? invitee : &nobody;
}

void credentials_refresh(credentials_t *credentials) {
    FOR_EACH (invitee, &credentials->seen) read_again(credentials, *invitee);
}

/* Those that have not connected yet too. */
static bool revoke_in_memory(credentials_t *credentials, const char *name) {
    invitees_t listed = {0};
    err_t ignored;
    invitees_list(&listed, credentials->folder, &ignored);
    FOR_EACH (invitee, &listed)
        if (strcmp(invitee->name, name) == 0 && !find(credentials, invitee->key.text))
            VEC_PUSH(&credentials->seen, alloc_copy(invitee, 1, sizeof *invitee));
    VEC_FREE(&listed);
    bool found = false;
    FOR_EACH (invitee, &credentials->seen)
        if (*name && strcmp((*invitee)->name, name) == 0) found = (*invitee)->revoked = true;
    return found;
}

bool credentials_revoke(credentials_t *credentials, const char *name, err_t *err) {
    if (!credentials->folder) return FAIL(err, "this swarm has no keys, and so no invitations");
    bool known = revoke_in_memory(credentials, name);
    if (invitees_revoke(credentials->folder, name, err)) return true;
    return known &&
           FAIL(err, "%s is revoked only until the coordinator restarts: %s", name, err->text);
}
