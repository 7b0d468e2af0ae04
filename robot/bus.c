#include "robot/bus.h"

static void subscribe(zsock_t *socket, disperse_id robot) {
    topic_t topic = link_topic(robot);
    zmq_setsockopt(zsock_resolve(socket), ZMQ_SUBSCRIBE, topic.bytes, sizeof topic.bytes);
}

bool bus_join(bus_t *bus, const client_t *client, disperse_id robot, err_t *err) {
    const endpoint_t *endpoint = &client->endpoint;
    if (!(bus->publish = link_socket(ZMQ_XPUB, endpoint, err)) ||
        !(bus->listen = link_socket(ZMQ_SUB, endpoint, err)))
        return false;
    subscribe(bus->listen, 0);
    subscribe(bus->listen, robot);
    /* In this order the subscriptions are likely to be in place when the first probe is echoed. */
    return link_connect(bus->listen, endpoint, CHANNEL_LISTEN, &client->keys, err) &&
           link_connect(bus->publish, endpoint, CHANNEL_PUBLISH, &client->keys, err);
}

void bus_leave(bus_t *bus) {
    zsock_destroy(&bus->publish);
    zsock_destroy(&bus->listen);
    zframe_destroy(&bus->to_everyone);
    zframe_destroy(&bus->to_robot);
}

void bus_drain(bus_t *bus) {
    topic_t everyone = link_topic(0);
    zframe_t *topic = NULL;
    for (zframe_t *bundle; bus->listen && (bundle = link_receive(bus->listen, &topic));) {
        bool common = zframe_size(topic) == sizeof everyone.bytes &&
                      memcmp(zframe_data(topic), everyone.bytes, sizeof everyone.bytes) == 0;
        zframe_t **latest = common ? &bus->to_everyone : &bus->to_robot;
        zframe_destroy(latest);
        *latest = bundle;
        zframe_destroy(&topic);
    }
}

static const Wire__Bundle *open_bundle(zframe_t *frame, uint64_t round, uint32_t count,
                                       arena_t *arena) {
    static const Wire__Bundle empty = WIRE__BUNDLE__INIT;
    if (!count) return &empty;
    const Wire__Bundle *bundle =
        frame ? codec_unpack(arena, &wire__bundle__descriptor, frame_bytes(frame)) : NULL;
    return bundle && bundle->round == round && bundle->n_broadcasts == count ? bundle : NULL;
}

bool bus_hear(const bus_t *bus, const Wire__Step *step, disperse_view *view, arena_t *arena) {
    const Wire__Bundle *common =
        open_bundle(bus->to_everyone, step->round, step->to_everyone, arena);
    const Wire__Bundle *own = open_bundle(bus->to_robot, step->round, step->to_robot, arena);
    if (!common || !own) return false;

    size_t count = 0;
    Wire__Broadcast **both =
        ARENA_ARRAY(arena, Wire__Broadcast *, common->n_broadcasts + own->n_broadcasts);
    for (size_t i = 0; i < common->n_broadcasts; i++) both[count++] = common->broadcasts[i];
    for (size_t i = 0; i < own->n_broadcasts; i++) both[count++] = own->broadcasts[i];
    err_t malformed;
    view->heard = decode_broadcasts(arena, both, count, &malformed);
    view->heard_count = count;
    return view->heard != NULL;
}
