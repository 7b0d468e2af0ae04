/* Where a client finds its coordinator and its keys. */
#include "common/client.h"
#include "common/file.h"
#include "common/invitation.h"
#include "common/reach.h"

enum { LARGEST_INVITATION_FILE = 1 << 12 };

const cli_option client_options[] = {
    {"connect", "ENDPOINT", "The coordinator's address: tcp://HOST:PORT or ipc://PATH."},
    {"keys", "DIR", "The folder with coordinator.key and this role's secret key."},
    {"invite", "FILE",
     "Take both from the line of `disperse invite` in this file, or - for standard input. "
     "--connect beside it changes the address, as for a tunnel. With none of the three options, "
     "the line is taken from " INVITATION_VARIABLE "."},
    {0},
};

static const char *line_in_environment(void) {
    const char *line = getenv(INVITATION_VARIABLE);
    return line && *line ? line : NULL;
}

bool client_is_named(const cli_args *args) {
    return cli_has(args, "connect") || cli_has(args, "invite") || line_in_environment();
}

static bool accept_invitation(client_t *client, const char *line, role_t role, err_t *err) {
    invitation_t invitation;
    if (!invitation_read(&invitation, line, err)) return false;
    client->endpoint = invitation.endpoint;
    return invitation_keys(&invitation, role, &client->keys, err);
}

/* A pipe gives its line only once, and `disperse inject` asks for two roles. */
static const char *line_in_file(const char *path, err_t *err) {
    static char *line;
    if (!line)
        line = file_read_start(strcmp(path, "-") ? path : "/dev/stdin", LARGEST_INVITATION_FILE);
    if (line) return line;
    if (strstr(path, INVITATION_PREFIX)) {
        err_set(err, "--invite takes a file, as other users can read a command line; put the line "
                     "in one, or in " INVITATION_VARIABLE);
    } else {
        err_set(err, "cannot read the invitation %s: %s", path, strerror(errno));
    }
    return NULL;
}

static bool find_keys(client_t *client, const cli_args *args, role_t role, err_t *err) {
    const char *file = cli_text(args, "invite", NULL), *folder = cli_text(args, "keys", NULL);
    if (file && folder) return FAIL(err, "give --invite or --keys, not both");
    if (file) {
        const char *line = line_in_file(file, err);
        return line && (accept_invitation(client, line, role, err) || FAIL_IN(err, "%s", file));
    }
    if (cli_has(args, "connect")) return keys_load(&client->keys, folder, role, err);
    if (folder) return FAIL(err, "--keys needs --connect ENDPOINT");
    const char *line = line_in_environment();
    if (!line)
        return FAIL(err, "--connect is missing: give the coordinator's address, or an invitation "
                         "in --invite FILE or " INVITATION_VARIABLE);
    if (file_has_content(line))
        return FAIL(err, INVITATION_VARIABLE " takes the line itself; for a file, give --invite %s",
                    line);
    return accept_invitation(client, line, role, err) || FAIL_IN(err, INVITATION_VARIABLE);
}

bool client_prepare(client_t *client, const cli_args *args, role_t role, err_t *err) {
    const char *address = cli_text(args, "connect", NULL);
    *client = (client_t){0};
    if (address && !endpoint_parse(&client->endpoint, address, false, err)) return false;
    endpoint_t given = client->endpoint;
    if (!find_keys(client, args, role, err)) return false;
    if (address) client->endpoint = given;
    reach_choose_family(&client->endpoint);
    return true;
}

void client_hand_down(const client_t *client) {
    unsetenv(INVITATION_VARIABLE);
    if (!client->keys.present) return;
    invitation_t invitation = {client->endpoint, ROLE_ROBOT};
    memcpy(invitation.coordinator, client->keys.public_key[ROLE_COORDINATOR], KEY_BYTES);
    memcpy(invitation.secret, client->keys.secret_key, KEY_BYTES);
    char *line = invitation_write(&invitation);
    setenv(INVITATION_VARIABLE, line, true);
    free(line);
}
