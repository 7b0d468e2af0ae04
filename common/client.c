#include "common/client.h"

#include "common/clock.h"

/* A coordinator that dies in a handshake hangs up once. One with other keys does it every time. */
enum { HANG_UPS_OF_A_REFUSAL = 4 };

bool client_prepare(client_t *client, const char *address, const char *keys_folder, role_t role,
                    err_t *err) {
    *client = (client_t){0};
    return endpoint_parse(&client->endpoint, address, false, err) &&
           keys_load(&client->keys, keys_folder, role, err);
}

bool client_open(client_t *client, channel_t channel, err_t *err) {
    int events = ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_DISCONNECTED |
                 ZMQ_EVENT_HANDSHAKE_FAILED_AUTH | ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL |
                 ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL;
    return (client->socket = link_socket(ZMQ_DEALER, &client->endpoint, err)) &&
           (client->monitor = link_monitor(client->socket, events, err)) &&
           link_connect(client->socket, &client->endpoint, channel, &client->keys, err);
}

void client_close(client_t *client) {
    link_close(&client->socket, &client->monitor);
}

static bool refused(const client_t *client, int event, err_t *err) {
    address_t address = endpoint_address(&client->endpoint, CHANNEL_CONTROL);
    if (event == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH)
        return FAIL(err, "refused by %s: it does not accept this %s key", address.text,
                    role_names[client->keys.role]);
    if (!client->keys.present)
        return FAIL(err, "refused by %s: it needs a key (--keys), or is no coordinator",
                    address.text);
    return FAIL(err, "refused by %s: these keys are another swarm's, or it runs without keys",
                address.text);
}

bool client_update(client_t *client, err_t *err) {
    for (int event; (event = link_next_event(client->monitor));) {
        client->connected = event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED;
        if (client->connected) {
            client->connections++;
            client->hang_ups = 0;
        } else if (event != ZMQ_EVENT_DISCONNECTED &&
                   (event != ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL ||
                    ++client->hang_ups == HANG_UPS_OF_A_REFUSAL)) {
            return refused(client, event, err);
        }
    }
    return true;
}

bool client_wait(client_t *client, double deadline, err_t *err) {
    zmq_pollitem_t items[] = {{zsock_resolve(client->socket), .events = ZMQ_POLLIN},
                              {zsock_resolve(client->monitor), .events = ZMQ_POLLIN}};
    zmq_poll(items, COUNT_OF(items), clock_milliseconds_until(deadline));
    return client_update(client, err);
}
