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

static const invitee_t *admit(zframe_t *const *request, credentials_t *credentials,
                              err_t *refusal) {
    role_t role =
        zframe_streq(request[DOMAIN], role_names[ROLE_ROBOT]) ? ROLE_ROBOT : ROLE_OBSERVER;
    bool has_key = request[CLIENT_KEY] && zframe_streq(request[MECHANISM], "CURVE") &&
                   zframe_size(request[CLIENT_KEY]) == KEY_BYTES;
    const invitee_t *invitee =
        has_key ? credentials_identify(credentials, zframe_data(request[CLIENT_KEY])) : NULL;
    if (invitee && invitee_may(invitee, role))
        return invitee_check(invitee, refusal) ? invitee : NULL;
    err_set(refusal, "it does not hold this swarm's %s key, or an invitation in %s/invited",
            role_names[role], credentials->folder);
    return NULL;
}

bool zap_answer(zsock_t *zap, credentials_t *credentials, err_t *refusal) {
    zmsg_t *message = zmsg_recv(zap);
    if (!message) return true;
    zframe_t *request[FRAMES] = {zmsg_first(message)};
    for (int i = 1; i < FRAMES && request[i - 1]; i++) request[i] = zmsg_next(message);

    const invitee_t *invitee = admit(request, credentials, refusal);
    zsock_send(zap, "sfssss", "1.0", request[REQUEST_ID], invitee ? "200" : "400", "",
               invitee ? invitee->key.text : "", "");
    if (!invitee)
        err_wrap(refusal, "refused a peer at %.*s", (int)zframe_size(request[ADDRESS]),
                 zframe_data(request[ADDRESS]));
    zmsg_destroy(&message);
    return invitee != NULL;
}
