#include "common/client.h"

#include "common/clock.h"
#include "common/reach.h"

/* A coordinator that dies in a handshake hangs up once. One with other keys does it every time, and
 * so does a forwarder with nothing behind it; but the forwarder never speaks first. */
enum { HANG_UPS_OF_A_REFUSAL = 4 };
/* Not at once: a connection takes a moment, and a last message may still be on its way in. */
static const double FIRST_INQUIRY = 1, BETWEEN_INQUIRIES = 5;

static void be_alone(client_t *client) {
    client->alone_since = clock_seconds();
    client->next_inquiry = client->alone_since + FIRST_INQUIRY;
}

bool client_open(client_t *client, channel_t channel, err_t *err) {
    client->channel = channel;
    be_alone(client);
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
        return FAIL(err,
                    "refused by %s: it does not accept this %s key; an invitation may have expired "
                    "or been revoked",
                    address.text, role_names[client->keys.role]);
    if (!client->keys.present)
        return FAIL(err,
                    "refused by %s: it needs a key, or is no coordinator; beside --connect, give "
                    "--keys or --invite",
                    address.text);
    return FAIL(err, "refused by %s: these keys are another swarm's, or it runs without keys",
                address.text);
}

bool client_update(client_t *client, err_t *err) {
    bool hung_up = false;
    for (int event; (event = link_next_event(client->monitor));) {
        if (client->connected) be_alone(client);
        client->connected = event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED;
        if (client->connected) {
            client->connections++;
            client->hang_ups = 0;
            client->absence = (err_t){""};
            client->absent = hung_up = false;
        } else if (event == ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL) {
            hung_up = true;
        } else if (event != ZMQ_EVENT_DISCONNECTED) {
            return refused(client, event, err);
        }
    }
    if (!hung_up) return true;
    err_t silence;
    bool speaks = reach_try(&client->endpoint, client->channel, &silence) == REACH_SPEAKS;
    client->hang_ups = speaks ? client->hang_ups + 1 : 0;
    return client->hang_ups < HANG_UPS_OF_A_REFUSAL ||
           refused(client, ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL, err);
}

bool client_wait(client_t *client, double deadline, err_t *err) {
    zmq_pollitem_t items[] = {{zsock_resolve(client->socket), .events = ZMQ_POLLIN},
                              {zsock_resolve(client->monitor), .events = ZMQ_POLLIN}};
    zmq_poll(items, COUNT_OF(items), clock_milliseconds_until(deadline));
    return client_update(client, err);
}

bool client_inquire(client_t *client) {
    if (client->connected || clock_seconds() < client->next_inquiry) return false;
    err_t cause;
    reach_t reach = reach_try(&client->endpoint, client->channel, &cause);
    client->next_inquiry = clock_seconds() + BETWEEN_INQUIRIES;
    /* One that is only slow keeps its connections. A relay with nothing behind it may be silent. */
    client->absent = reach == REACH_ABSENT || (reach == REACH_SILENT && client->connections);
    if (reach == REACH_SPEAKS) return false;
    err_wrap(&cause, "waiting for the coordinator at %s",
             endpoint_address(&client->endpoint, CHANNEL_CONTROL).text);
    bool news = strcmp(cause.text, client->absence.text) != 0;
    client->absence = cause;
    return news;
}
