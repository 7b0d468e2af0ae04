#include "common/invitee.h"

#include "common/file.h"
#include "common/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <time.h>
#include <unistd.h>

enum { LARGEST_TERMS = 1 << 10 };

typedef struct {
    char text[PATH_MAX];
} path_t;

static path_t list_path(const char *folder) {
    path_t path;
    snprintf(path.text, sizeof path.text, "%s/invited", folder);
    return path;
}

static path_t terms_path(const char *folder, const key_text_t *key, bool revoked) {
    path_t path;
    snprintf(path.text, sizeof path.text, "%s/invited/%s.%s", folder, key->text,
             revoked ? "revoked" : "key");
    return path;
}

key_text_t key_to_text(const uint8_t *key) {
    key_text_t hex;
    text_write_hex(hex.text, key, KEY_BYTES);
    return hex;
}

bool name_check(const char *name, err_t *err) {
    size_t length = strlen(name);
    char *inert = text_inert(name);
    bool plain = strcmp(inert, name) == 0;
    free(inert);
    return (plain && length && length <= MOST_NAME_BYTES && *name != ' ' &&
            name[length - 1] != ' ') ||
           FAIL(err,
                "a name is 1 to %d bytes of UTF-8, with no control character, and no space at "
                "either end; not '%.80s'",
                MOST_NAME_BYTES, name);
}

bool invitee_save(const invitee_t *invitee, const char *folder, err_t *err) {
    char *terms = alloc_printf("name %s\nrole %s\nlimit %u\nexpires %" PRId64 "\n", invitee->name,
                               role_names[invitee->role], invitee->limit, invitee->expires);
    bool saved =
        (mkdir(list_path(folder).text, ACCESSPERMS) == 0 || errno == EEXIST) &&
        file_replace_text(terms_path(folder, &invitee->key, false).text, DEFFILEMODE, terms);
    if (!saved) err_set(err, "cannot write in %s: %s", list_path(folder).text, strerror(errno));
    free(terms);
    return saved;
}

/* The value of the next line, which must have this label. */
static const char *next_term(char **rest, const char *label) {
    char *line = strsep(rest, "\n");
    if (line) line[strcspn(line, "\r")] = '\0';
    const char *value = line ? text_after(line, label) : NULL;
    return value ? value : "";
}

static bool read_terms(invitee_t *invitee, char *text) {
    const char *name = next_term(&text, "name "), *role = next_term(&text, "role ");
    uint64_t limit, expires;
    err_t unsound;
    if (!name_check(name, &unsound) || !role_find(role, &invitee->role) ||
        !text_to_unsigned(next_term(&text, "limit "), &limit) ||
        !text_to_unsigned(next_term(&text, "expires "), &expires))
        return false;
    snprintf(invitee->name, sizeof invitee->name, "%s", name);
    invitee->limit = (uint32_t)MIN(limit, UINT32_MAX);
    invitee->expires = (int64_t)MIN(expires, INT64_MAX);
    return true;
}

bool invitee_load(invitee_t *invitee, const char *folder, const key_text_t *key) {
    invitee_t read = {*key, .revoked = access(terms_path(folder, key, true).text, F_OK) == 0};
    char *text = file_read_start(terms_path(folder, key, read.revoked).text, LARGEST_TERMS);
    bool sound = text && read_terms(&read, text);
    free(text);
    if (sound) *invitee = read;
    return sound;
}

static int compare_invitees(const void *a, const void *b) {
    const invitee_t *first = a, *second = b;
    int order = strcmp(first->name, second->name);
    return order ? order : strcmp(first->key.text, second->key.text);
}

bool invitees_list(invitees_t *invitees, const char *folder, err_t *err) {
    DIR *list = opendir(list_path(folder).text);
    if (!list)
        return errno == ENOENT ||
               FAIL(err, "cannot read %s: %s", list_path(folder).text, strerror(errno));
    for (const struct dirent *file; (file = readdir(list));) {
        key_text_t key = {""};
        invitee_t invitee;
        if (strcspn(file->d_name, ".") != sizeof key.text - 1) continue;
        memcpy(key.text, file->d_name, sizeof key.text - 1);
        if (invitee_load(&invitee, folder, &key) &&
            text_ends_with(file->d_name, invitee.revoked ? ".revoked" : ".key"))
            VEC_PUSH(invitees, invitee);
    }
    closedir(list);
    VEC_SORT(invitees, compare_invitees);
    return true;
}

/* So that a revocation outlasts a power cut too. */
static bool sync_list(const char *folder) {
    int list = open(list_path(folder).text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool synced = list >= 0 && (fsync(list) == 0 || errno == EINVAL);
    if (list >= 0) close(list);
    return synced;
}

bool invitees_revoke(const char *folder, const char *name, err_t *err) {
    invitees_t invitees = {0};
    if (!invitees_list(&invitees, folder, err)) return false;
    bool found = false, renamed = true;
    FOR_EACH (invitee, &invitees) {
        if (strcmp(invitee->name, name) != 0) continue;
        found = true;
        renamed = renamed &&
                  (invitee->revoked || rename(terms_path(folder, &invitee->key, false).text,
                                              terms_path(folder, &invitee->key, true).text) == 0);
    }
    VEC_FREE(&invitees);
    if (!found)
        return FAIL(err, "no invitation is named '%.80s'; `disperse invite --list` has the names",
                    name);
    return (renamed && sync_list(folder)) || FAIL(err, "cannot write the revocation in %s: %s",
                                                  list_path(folder).text, strerror(errno));
}

bool invitee_check(const invitee_t *invitee, err_t *err) {
    if (invitee->revoked) return FAIL(err, "the invitation of %s is revoked", invitee->name);
    return !invitee->expires || time(NULL) < invitee->expires ||
           FAIL(err, "the invitation of %s has expired", invitee->name);
}

bool invitee_may(const invitee_t *invitee, role_t role) {
    if (invitee->role == ROLE_OPERATOR) /* The shared key of operators runs no robot. */
        return role != ROLE_ROBOT || *invitee->name;
    return invitee->role == ROLE_GUEST ? role != ROLE_OPERATOR : role == invitee->role;
}
