#include "common/keys.h"

#include "common/alloc.h"
#include "common/link.h"

#include <sys/random.h>

const char *const role_names[ROLES] = {"coordinator", "robot", "observer", "operator"};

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

static bool save_pair(const char *folder, role_t role, err_t *err) {
    zcert_t *certificate = zcert_new();
    mode_t usual = umask(S_IRWXG | S_IRWXO);
    bool saved = zcert_save_secret(certificate, key_path(folder, role, true).text) == 0;
    umask(usual);
    saved = saved && zcert_save_public(certificate, key_path(folder, role, false).text) == 0;
    if (!saved) err_set(err, "cannot write keys in %s: %s", folder, strerror(errno));
    zcert_destroy(&certificate);
    keys_t written; /* czmq does not notice a full disk. */
    return saved && keys_load(&written, folder, role, err);
}

bool keys_make(const char *folder, err_t *err) {
    link_init();
    for (role_t role = 0; role < ROLES; role++)
        if (has_key(folder, role, false) || has_key(folder, role, true))
            return FAIL(err, "%s already holds the %s's key; choose another folder, or delete it",
                        folder, role_names[role]);
    if (mkdir(folder, ACCESSPERMS) != 0 && errno != EEXIST)
        return FAIL(err, "cannot make %s: %s", folder, strerror(errno));
    for (role_t role = 0; role < ROLES; role++)
        if (!save_pair(folder, role, err)) return false;
    return true;
}

/* zcert_load would abort on a malformed key. */
static bool decode_key(zconfig_t *file, const char *name, uint8_t key[KEY_BYTES]) {
    const char *text = file ? zconfig_get(file, name, "") : "";
    return strlen(text) == KEY_TEXT_BYTES && zmq_z85_decode(key, text);
}

static bool load_key(keys_t *keys, const char *folder, role_t role, bool secret, err_t *err) {
    path_t path = key_path(folder, role, secret);
    FILE *in = fopen(path.text, "re");
    if (!in)
        return FAIL(err, "cannot read the key %s: %s%s", path.text, strerror(errno),
                    errno == ENOENT ? "; `disperse keys` makes a swarm's keys" : "");
    char *text = NEW_ARRAY(char, LARGEST_KEY_FILE + 1);
    zconfig_t *file = fread(text, 1, LARGEST_KEY_FILE, in) ? zconfig_str_load(text) : NULL;
    keys->knows[role] = decode_key(file, "/curve/public-key", keys->public_key[role]) &&
                        (!secret || decode_key(file, "/curve/secret-key", keys->secret_key));
    zconfig_destroy(&file);
    free(text);
    fclose(in);
    return keys->knows[role] || FAIL(err, "%s does not hold a CURVE key", path.text);
}

bool keys_load(keys_t *keys, const char *folder, role_t role, err_t *err) {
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
