#include "common/keys.h"

#include "common/alloc.h"
#include "common/file.h"
#include "common/link.h"

#include <sys/random.h>

const char *const role_names[] = {"coordinator", "robot", "observer", "operator", "guest"};

bool role_find(const char *name, role_t *role) {
    for (*role = ROLE_GUEST; *role > ROLE_COORDINATOR; --*role)
        if (strcmp(name, role_names[*role]) == 0) return true;
    return false;
}

enum { KEY_TEXT_BYTES = 40, LARGEST_KEY_FILE = 1 << 16 };

void secret_draw(void *bytes, size_t size) {
    if (getentropy(bytes, size) == 0) return;
    perror("disperse: no random bytes");
    _Exit(1);
}

typedef struct {
    char text[PATH_MAX];
} path_t;

static path_t key_path(const char *folder, role_t role, bool secret) {
    path_t path;
    snprintf(path.text, sizeof path.text, "%s/%s.key%s", folder, role_names[role],
             secret ? "_secret" : "");
    return path;
}

static bool has_key(const char *folder, role_t role, bool secret) {
    return access(key_path(folder, role, secret).text, F_OK) == 0;
}

/* In czmq's format, but not by czmq, which does not notice a full disk. */
static bool save_pair(const char *folder, role_t role) {
    char public[KEY_TEXT_BYTES + 1], secret[KEY_TEXT_BYTES + 1];
    if (zmq_curve_keypair(public, secret) != 0) return false;
    char *shown =
        alloc_printf("#   A Disperse swarm's %s\n\nmetadata\ncurve\n    public-key = \"%s\"\n",
                     role_names[role], public);
    char *hidden = alloc_printf("%s    secret-key = \"%s\"\n", shown, secret);
    bool saved = file_replace_text(key_path(folder, role, true).text, S_IRUSR | S_IWUSR, hidden) &&
                 file_replace_text(key_path(folder, role, false).text, DEFFILEMODE, shown);
    free(hidden);
    free(shown);
    return saved;
}

bool keys_make(const char *folder, err_t *err) {
    for (role_t role = 0; role < ROLES; role++)
        if (file_has_content(key_path(folder, role, false).text) ||
            file_has_content(key_path(folder, role, true).text))
            return FAIL(err, "%s already holds the %s's key; choose another folder, or delete it",
                        folder, role_names[role]);
    bool made_folder = mkdir(folder, ACCESSPERMS) == 0;
    if (!made_folder && errno != EEXIST)
        return FAIL(err, "cannot make %s: %s", folder, strerror(errno));
    role_t saved = 0;
    while (saved < ROLES && save_pair(folder, saved)) saved++;
    if (saved == ROLES) return true;

    err_set(err, "cannot write keys in %s: %s", folder, strerror(errno));
    for (role_t role = 0; role <= saved; role++) {
        unlink(key_path(folder, role, false).text);
        unlink(key_path(folder, role, true).text);
    }
    if (made_folder) rmdir(folder);
    return false;
}

keys_t keys_of_client(role_t role, const uint8_t *coordinator, const uint8_t *secret) {
    keys_t keys = {.present = true, .role = role};
    char secret_text[KEY_TEXT_BYTES + 1], public_text[KEY_TEXT_BYTES + 1] = "";
    zmq_curve_public(public_text, zmq_z85_encode(secret_text, secret, KEY_BYTES));
    zmq_z85_decode(keys.public_key[role], public_text);
    memcpy(keys.public_key[ROLE_COORDINATOR], coordinator, KEY_BYTES);
    memcpy(keys.secret_key, secret, KEY_BYTES);
    keys.knows[role] = keys.knows[ROLE_COORDINATOR] = true;
    return keys;
}

/* zcert_load would abort on a malformed key. */
static bool decode_key(zconfig_t *file, const char *name, uint8_t key[KEY_BYTES]) {
    const char *text = file ? zconfig_get(file, name, "") : "";
    return strlen(text) == KEY_TEXT_BYTES && zmq_z85_decode(key, text);
}

static bool load_key(keys_t *keys, const char *folder, role_t role, bool secret, err_t *err) {
    path_t path = key_path(folder, role, secret);
    char *text = file_read_start(path.text, LARGEST_KEY_FILE);
    if (!text)
        return FAIL(err, "cannot read the key %s: %s%s", path.text, strerror(errno),
                    errno == ENOENT ? "; `disperse keys` makes a swarm's keys" : "");
    zconfig_t *file = *text ? zconfig_str_load(text) : NULL;
    keys->knows[role] = decode_key(file, "/curve/public-key", keys->public_key[role]) &&
                        (!secret || decode_key(file, "/curve/secret-key", keys->secret_key));
    zconfig_destroy(&file);
    free(text);
    return keys->knows[role] || FAIL(err, "%s does not hold a CURVE key", path.text);
}

bool keys_load(keys_t *keys, const char *folder, role_t role, err_t *err) {
    if (role == ROLE_GUEST) role = ROLE_OPERATOR;
    *keys = (keys_t){.present = folder != NULL, .role = role};
    if (!folder) return true;
    if (role == ROLE_OBSERVER && !has_key(folder, role, true) &&
        has_key(folder, ROLE_OPERATOR, true))
        keys->role = ROLE_OPERATOR;
    if (!load_key(keys, folder, keys->role, true, err)) return false;
    if (role != ROLE_COORDINATOR) return load_key(keys, folder, ROLE_COORDINATOR, false, err);
    for (role_t client = ROLE_ROBOT; client < ROLES; client++)
        if (has_key(folder, client, false) && !load_key(keys, folder, client, false, err))
            return false;
    return true;
}

bool keys_load_coordinators(uint8_t key[KEY_BYTES], const char *folder, err_t *err) {
    keys_t keys = {0};
    if (!load_key(&keys, folder, ROLE_COORDINATOR, false, err)) return false;
    memcpy(key, keys.public_key[ROLE_COORDINATOR], KEY_BYTES);
    return true;
}
