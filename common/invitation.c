#include "common/invitation.h"

#include "common/hash.h"
#include "common/text.h"
#include "common/vec.h"

#include <czmq.h>

#define BASE64URL "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"

enum { CHECKSUM_BYTES = 8 };

static zarmour_t *new_armour(void) {
    zarmour_t *armour = zarmour_new();
    zarmour_set_mode(armour, ZARMOUR_MODE_BASE64_URL);
    zarmour_set_pad(armour, false);
    return armour;
}

char *invitation_write(const invitation_t *invitation) {
    role_t role = invitation->role;
    address_t address = endpoint_address(&invitation->endpoint, CHANNEL_CONTROL);
    VEC(uint8_t) body = {0};
    VEC_APPEND(&body, invitation->coordinator, KEY_BYTES);
    VEC_APPEND(&body, invitation->secret, KEY_BYTES);
    if (role == ROLE_OPERATOR) VEC_APPEND(&body, invitation->robots_secret, KEY_BYTES);
    VEC_APPEND(&body, address.text, strlen(address.text));
    hash_t checksum = hash_of(body.items, body.count);
    VEC_APPEND(&body, checksum.text, CHECKSUM_BYTES);

    zarmour_t *armour = new_armour();
    char *encoded = zarmour_encode(armour, body.items, body.count);
    char *text = alloc_printf(INVITATION_PREFIX "%s.%s", role_names[role], encoded);
    zstr_free(&encoded);
    zarmour_destroy(&armour);
    VEC_FREE(&body);
    return text;
}

static bool fail_as_damaged(err_t *err) {
    return FAIL(err, "the invitation is damaged or cut short; copy the whole line again");
}

static bool read_body(invitation_t *invitation, role_t role, const uint8_t *body, size_t size,
                      err_t *err) {
    size_t key_bytes = (size_t)KEY_BYTES * (role == ROLE_OPERATOR ? 3 : 2);
    if (size <= key_bytes + CHECKSUM_BYTES) return fail_as_damaged(err);
    size -= CHECKSUM_BYTES;
    if (memcmp(hash_of(body, size).text, body + size, CHECKSUM_BYTES) != 0)
        return fail_as_damaged(err);

    invitation->role = role;
    memcpy(invitation->coordinator, body, KEY_BYTES);
    memcpy(invitation->secret, body + KEY_BYTES, KEY_BYTES);
    memcpy(invitation->robots_secret, body + key_bytes - KEY_BYTES, KEY_BYTES);
    char *address = alloc_printf("%.*s", (int)(size - key_bytes), (const char *)body + key_bytes);
    bool sound =
        strstr(address, "://") && endpoint_parse(&invitation->endpoint, address, false, err);
    free(address);
    return sound || fail_as_damaged(err);
}

/* Where the encoded part starts, if the text starts as an invitation does. */
static const char *read_role(const char *text, role_t *role) {
    const char *name = text_after(text, INVITATION_PREFIX);
    for (*role = ROLE_ROBOT; name && *role <= ROLE_GUEST; ++*role) {
        const char *dot = text_after(name, role_names[*role]);
        if (dot && *dot == '.') return dot + 1;
    }
    return NULL;
}

static bool read_line(invitation_t *invitation, char *line, err_t *err) {
    role_t role;
    char *encoded = (char *)read_role(line, &role);
    if (!encoded) return FAIL(err, "it holds no invitation; `disperse invite` prints one");
    size_t length = strspn(encoded, BASE64URL);
    if (length % 4 == 1 || length < KEY_BYTES) return fail_as_damaged(err);
    encoded[length] = '\0';
    zarmour_t *armour = new_armour();
    zchunk_t *body = zarmour_decode(armour, encoded);
    /* czmq counts the zero that it puts after the bytes. */
    bool sound = read_body(invitation, role, zchunk_data(body), zchunk_size(body) - 1, err);
    zchunk_destroy(&body);
    zarmour_destroy(&armour);
    return sound;
}

bool invitation_read(invitation_t *invitation, const char *text, err_t *err) {
    *invitation = (invitation_t){0};
    const char *start = strstr(text, INVITATION_PREFIX);
    char *line = alloc_string(start ? start : ""), *end = line;
    for (const char *at = line; *at; at++)
        if (!isspace((unsigned char)*at)) *end++ = *at; /* Mail folds long lines. */
    *end = '\0';
    bool sound = read_line(invitation, line, err);
    free(line);
    return sound;
}

bool invitation_keys(const invitation_t *invitation, role_t role, keys_t *keys, err_t *err) {
    role_t invited = invitation->role;
    if (role != invited && invited != ROLE_OPERATOR &&
        (invited != ROLE_GUEST || role == ROLE_OPERATOR))
        return FAIL(err, "the invitation is for the role %s; this takes one made with --role %s",
                    role_names[invited],
                    role == ROLE_GUEST ? "operator or --role guest" : role_names[role]);
    bool for_robots = role == ROLE_ROBOT;
    *keys = keys_of_client(for_robots ? role : invited, invitation->coordinator,
                           for_robots && invited == ROLE_OPERATOR ? invitation->robots_secret
                                                                  : invitation->secret);
    return true;
}

void invitation_hide(char *text) {
    role_t role;
    for (char *at = text; (at = strstr(at, INVITATION_PREFIX)); at++) {
        char *encoded = (char *)read_role(at, &role);
        size_t length = encoded ? strspn(encoded, BASE64URL) : 0;
        if (length <= 2) continue;
        memset(encoded, '.', 2);
        memmove(encoded + 2, encoded + length, strlen(encoded + length) + 1);
    }
}
