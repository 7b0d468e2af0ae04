#include "coordinator/server/zap.h"

enum { VERSION, REQUEST_ID, DOMAIN, ADDRESS, ROUTE, MECHANISM, CLIENT_KEY, FRAMES };

zsock_t *zap_open(err_t *err) {
    zsock_t *zap = link_socket(ZMQ_REP, NULL, err);
    if (zap && zmq_bind(zsock_resolve(zap), "inproc://zeromq.zap.01") != 0) {
        err_set(err, "cannot check keys: %s", zmq_strerror(errno));
        zsock_destroy(&zap);
    }
    return zap;
}

static bool holds_key(zframe_t *const *request, const keys_t *keys, role_t role) {
    return request[CLIENT_KEY] && zframe_streq(request[MECHANISM], "CURVE") && keys->knows[role] &&
           zframe_size(request[CLIENT_KEY]) == KEY_BYTES &&
           memcmp(zframe_data(request[CLIENT_KEY]), keys->public_key[role], KEY_BYTES) == 0;
}

static const char *role_of(zframe_t *const *request, const keys_t *keys) {
    bool for_robots = zframe_streq(request[DOMAIN], role_names[ROLE_ROBOT]);
    for (role_t role = ROLE_ROBOT; role < ROLES; role++)
        if ((role == ROLE_ROBOT) == for_robots && holds_key(request, keys, role))
            return role_names[role];
    return NULL;
}

bool zap_answer(zsock_t *zap, const keys_t *keys, err_t *refusal) {
    zmsg_t *message = zmsg_recv(zap);
    if (!message) return true;
    zframe_t *request[FRAMES] = {zmsg_first(message)};
    for (int i = 1; i < FRAMES && request[i - 1]; i++) request[i] = zmsg_next(message);

    const char *role = role_of(request, keys);
    zsock_send(zap, "sfssss", "1.0", request[REQUEST_ID], role ? "200" : "400", "",
               role ? role : "", "");
    if (!role)
        err_set(refusal, "refused a peer at %.*s: it does not hold this swarm's %.*s key",
                (int)zframe_size(request[ADDRESS]), zframe_data(request[ADDRESS]),
                (int)zframe_size(request[DOMAIN]), zframe_data(request[DOMAIN]));
    zmsg_destroy(&message);
    return role != NULL;
}
