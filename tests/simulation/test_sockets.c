/* What the simulator takes ZeroMQ to do. It is built twice, for the real sockets on loopback and
 * for the simulated ones, and so holds the two together. */
#include "common/link.h"
#include "tests/unit/unit.h"

#include <poll.h>

enum {
    PATIENCE_MILLISECONDS = 30000,
    A_WHILE_MILLISECONDS = 50,
    FIRST_PORT = 20000,
    PORTS = 12000,
    HIGH_WATER_MARK = 4,
    LARGE_BYTES = 1 << 16,
    MORE_THAN_FITS = 2000
};

static const int HANDSHAKES = ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_HANDSHAKE_FAILED_AUTH |
                              ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL;

static struct {
    zsock_t *server, *client, *monitor, *zap;
    unsigned port;
} the;

static zsock_t *make(int type) {
    err_t err;
    zsock_t *socket = link_socket(type, NULL, &err);
    assert_ok(socket, &err);
    zsock_set_sndhwm(socket, HIGH_WATER_MARK);
    zsock_set_rcvhwm(socket, HIGH_WATER_MARK);
    if (type == ZMQ_ROUTER) zsock_set_router_mandatory(socket, 1);
    return socket;
}

static address_t address_of_port(void) {
    return endpoint_address(&(endpoint_t){.tcp = true, .place = "127.0.0.1", .port = the.port}, 0);
}

static bool readable_within(zsock_t *socket, int milliseconds) {
    return zmq_poll(&(zmq_pollitem_t){zsock_resolve(socket), .events = ZMQ_POLLIN}, 1,
                    milliseconds) > 0;
}

static void listen_on_any_port(void) {
    do {
        secret_draw(&the.port, sizeof the.port);
        the.port = FIRST_PORT + the.port % PORTS;
    } while (zmq_bind(zsock_resolve(the.server), address_of_port().text) != 0);
}

static void connect_client(int events) {
    err_t err;
    assert_ok(the.monitor = link_monitor(the.client, events, &err), &err);
    assert_int_equal(zmq_connect(zsock_resolve(the.client), address_of_port().text), 0);
}

static void expect_event(int event) {
    assert_true(readable_within(the.monitor, PATIENCE_MILLISECONDS));
    assert_int_equal(link_next_event(the.monitor), event);
}

static void connect_pair(int server_type, int client_type) {
    the.server = make(server_type);
    the.client = make(client_type);
    listen_on_any_port();
    connect_client(ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_DISCONNECTED);
    expect_event(ZMQ_EVENT_HANDSHAKE_SUCCEEDED);
}

/* A socket closes in the background, so its port is not free at once. */
static void restart_server(int type) {
    zsock_destroy(&the.server);
    expect_event(ZMQ_EVENT_DISCONNECTED);
    the.server = make(type);
    while (zmq_bind(zsock_resolve(the.server), address_of_port().text) != 0) poll(NULL, 0, 1);
    expect_event(ZMQ_EVENT_HANDSHAKE_SUCCEEDED);
}

/* Returns 0, or the errno. */
static int send_sized(zsock_t *socket, zframe_t *route, const void *bytes, size_t size) {
    void *handle = zsock_resolve(socket);
    if (route && zmq_send(handle, zframe_data(route), zframe_size(route), ZMQ_SNDMORE) < 0)
        return errno;
    return zmq_send(handle, bytes, size, 0) < 0 ? errno : 0;
}

static int send_text(zsock_t *socket, zframe_t *route, const char *text) {
    return send_sized(socket, route, text, strlen(text));
}

static zframe_t *receive(zsock_t *socket, zframe_t **route) {
    assert_true(readable_within(socket, PATIENCE_MILLISECONDS));
    return link_receive(socket, route);
}

/* Returns the route, on a ROUTER. */
static zframe_t *expect_text(zsock_t *socket, const char *text) {
    zframe_t *route = NULL;
    zframe_t *frame = receive(socket, zsock_type(socket) == ZMQ_ROUTER ? &route : NULL);
    assert_true(zframe_streq(frame, text));
    zframe_destroy(&frame);
    return route;
}

static zframe_t *learn_route(void) {
    assert_int_equal(send_text(the.client, NULL, "hello"), 0);
    return expect_text(the.server, "hello");
}

static void a_dealer_queues_to_its_mark_and_then_delivers_in_order(void **state) {
    (void)state;
    static const char *const texts[HIGH_WATER_MARK] = {"one", "two", "three", "four"};
    connect_pair(ZMQ_ROUTER, ZMQ_DEALER);
    zsock_destroy(&the.server);
    expect_event(ZMQ_EVENT_DISCONNECTED);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_int_equal(send_text(the.client, NULL, texts[i]), 0);
    assert_int_equal(send_text(the.client, NULL, "five"), EAGAIN);

    the.server = make(ZMQ_ROUTER);
    while (zmq_bind(zsock_resolve(the.server), address_of_port().text) != 0) poll(NULL, 0, 1);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        zframe_t *route = expect_text(the.server, texts[i]);
        zframe_destroy(&route);
    }
}

static void a_reconnection_repeats_nothing_and_has_a_new_route(void **state) {
    (void)state;
    connect_pair(ZMQ_ROUTER, ZMQ_DEALER);
    zframe_t *old_route = learn_route();
    assert_int_equal(send_text(the.client, NULL, "never read"), 0);
    assert_true(readable_within(the.server, PATIENCE_MILLISECONDS));
    restart_server(ZMQ_ROUTER);
    zframe_t *route = learn_route();
    assert_int_equal(send_text(the.server, old_route, "late"), EHOSTUNREACH);
    assert_int_equal(send_text(the.server, route, "welcome"), 0);
    expect_text(the.client, "welcome");
    zframe_destroy(&old_route);
    zframe_destroy(&route);
}

static void last_words_linger_and_are_read_after_their_peer_has_gone(void **state) {
    (void)state;
    connect_pair(ZMQ_ROUTER, ZMQ_DEALER);
    zframe_t *route = learn_route();
    zsock_set_linger(the.client, PATIENCE_MILLISECONDS);
    assert_int_equal(send_text(the.client, NULL, "bye"), 0);
    assert_true(readable_within(the.server, PATIENCE_MILLISECONDS));
    link_close(&the.client, &the.monitor);
    while (send_text(the.server, route, "ping") != EHOSTUNREACH) poll(NULL, 0, 1);
    zframe_destroy(&route);
    route = expect_text(the.server, "bye");
    zframe_destroy(&route);
}

static void a_router_refuses_to_queue_beyond_its_mark(void **state) {
    (void)state;
    static const char large[LARGE_BYTES];
    connect_pair(ZMQ_ROUTER, ZMQ_DEALER);
    zframe_t *route = learn_route();
    int failure = 0;
    for (int i = 0; i < MORE_THAN_FITS && !failure; i++)
        failure = send_sized(the.server, route, large, sizeof large);
    assert_int_equal(failure, EAGAIN);
    zframe_destroy(&route);
}

static void a_subscriber_gets_its_topics_from_when_it_is_known(void **state) {
    (void)state;
    connect_pair(ZMQ_XPUB, ZMQ_SUB);
    assert_int_equal(send_text(the.server, NULL, "a: too early"), 0);
    zsock_set_subscribe(the.client, "a");
    expect_text(the.server, "\1a");
    assert_int_equal(send_text(the.server, NULL, "b: for others"), 0);
    assert_int_equal(send_text(the.server, NULL, "a: in time"), 0);
    expect_text(the.client, "a: in time");
}

static void a_publisher_drops_in_silence_for_a_stalled_reader(void **state) {
    (void)state;
    static const char large[LARGE_BYTES];
    connect_pair(ZMQ_XPUB, ZMQ_SUB);
    zsock_set_subscribe(the.client, "");
    expect_text(the.server, "\1");
    for (int i = 0; i < MORE_THAN_FITS; i++)
        assert_int_equal(send_sized(the.server, NULL, large, sizeof large), 0);
    int received = 0;
    for (bool ended = false; !ended;) {
        while (!readable_within(the.client, 1)) send_text(the.server, NULL, "end");
        zframe_t *frame = link_receive(the.client, NULL);
        ended = zframe_streq(frame, "end");
        received += !ended;
        zframe_destroy(&frame);
    }
    assert_in_range(received, HIGH_WATER_MARK, MORE_THAN_FITS - 1);
}

static void a_subscriber_resubscribes_only_when_it_is_touched(void **state) {
    (void)state;
    connect_pair(ZMQ_XPUB, ZMQ_SUB);
    zsock_set_subscribe(the.client, "a");
    expect_text(the.server, "\1a");
    restart_server(ZMQ_XPUB);
    assert_false(readable_within(the.server, A_WHILE_MILLISECONDS));
    assert_false(readable_within(the.client, 0));
    expect_text(the.server, "\1a");
}

static void a_descriptor_signals_an_edge_that_any_use_swallows(void **state) {
    (void)state;
    connect_pair(ZMQ_ROUTER, ZMQ_DEALER);
    zframe_t *route = learn_route();
    struct pollfd descriptor = {zsock_fd(the.client), POLLIN};
    assert_false(zsock_events(the.client) & ZMQ_POLLIN);
    assert_int_equal(send_text(the.server, route, "step"), 0);
    do {
        assert_int_equal(poll(&descriptor, 1, PATIENCE_MILLISECONDS), 1);
    } while (!(zsock_events(the.client) & ZMQ_POLLIN));
    assert_int_equal(poll(&descriptor, 1, 0), 0);
    expect_text(the.client, "step");
    zframe_destroy(&route);
}

static void connect_with_keys(bool knows_the_server) {
    char public_key[2][41], secret_key[2][41];
    uint8_t keys[3][KEY_BYTES];
    for (size_t i = 0; i < 2; i++)
        assert_int_equal(zmq_curve_keypair(public_key[i], secret_key[i]), 0);
    the.zap = make(ZMQ_REP);
    while (zmq_bind(zsock_resolve(the.zap), "inproc://zeromq.zap.01") != 0) poll(NULL, 0, 1);
    the.server = make(ZMQ_ROUTER);
    zsock_set_zap_domain(the.server, "robot");
    zsock_set_curve_server(the.server, 1);
    zsock_set_curve_secretkey_bin(the.server, zmq_z85_decode(keys[0], secret_key[0]));
    listen_on_any_port();
    the.client = make(ZMQ_DEALER);
    zsock_set_curve_serverkey_bin(the.client,
                                  zmq_z85_decode(keys[0], public_key[!knows_the_server]));
    zsock_set_curve_publickey_bin(the.client, zmq_z85_decode(keys[1], public_key[1]));
    zsock_set_curve_secretkey_bin(the.client, zmq_z85_decode(keys[2], secret_key[1]));
    connect_client(HANDSHAKES);
}

static void answer_zap(const char *status) {
    char *domain, *mechanism;
    zframe_t *request_id, *key;
    assert_true(readable_within(the.zap, PATIENCE_MILLISECONDS));
    assert_int_equal(
        zsock_recv(the.zap, "sfssssf", NULL, &request_id, &domain, NULL, NULL, &mechanism, &key),
        0);
    assert_string_equal(domain, "robot");
    assert_string_equal(mechanism, "CURVE");
    assert_int_equal(zframe_size(key), KEY_BYTES);
    assert_false(readable_within(the.monitor, 0));
    zsock_send(the.zap, "sfssss", "1.0", request_id, status, "", "lab2", "");
    zframe_destroy(&request_id);
    zframe_destroy(&key);
    zstr_free(&domain);
    zstr_free(&mechanism);
}

static void a_frame_but_not_its_copy_has_the_user_that_zap_named(void **state) {
    (void)state;
    connect_with_keys(true);
    answer_zap("200");
    expect_event(ZMQ_EVENT_HANDSHAKE_SUCCEEDED);
    assert_int_equal(send_text(the.client, NULL, "hello"), 0);
    zframe_t *route, *frame = receive(the.server, &route), *copy = zframe_dup(frame);
    assert_string_equal(zframe_meta(frame, "User-Id"), "lab2");
    assert_null(zframe_meta(copy, "User-Id"));
    zframe_destroy(&route);
    zframe_destroy(&frame);
    zframe_destroy(&copy);
}

static void a_client_that_zap_refuses_is_told_so(void **state) {
    (void)state;
    connect_with_keys(true);
    answer_zap("400");
    expect_event(ZMQ_EVENT_HANDSHAKE_FAILED_AUTH);
}

static void a_client_with_another_swarms_key_is_hung_up_on_again_and_again(void **state) {
    (void)state;
    connect_with_keys(false);
    expect_event(ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL);
    expect_event(ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL);
    assert_false(readable_within(the.zap, 0));
}

static int close_all(void **state) {
    (void)state;
    link_close(&the.client, &the.monitor);
    zsock_destroy(&the.server);
    zsock_destroy(&the.zap);
    return 0;
}

#define TEST(name) cmocka_unit_test_teardown(name, close_all)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_dealer_queues_to_its_mark_and_then_delivers_in_order),
        TEST(a_reconnection_repeats_nothing_and_has_a_new_route),
        TEST(last_words_linger_and_are_read_after_their_peer_has_gone),
        TEST(a_router_refuses_to_queue_beyond_its_mark),
        TEST(a_subscriber_gets_its_topics_from_when_it_is_known),
        TEST(a_publisher_drops_in_silence_for_a_stalled_reader),
        TEST(a_subscriber_resubscribes_only_when_it_is_touched),
        TEST(a_descriptor_signals_an_edge_that_any_use_swallows),
        TEST(a_frame_but_not_its_copy_has_the_user_that_zap_named),
        TEST(a_client_that_zap_refuses_is_told_so),
        TEST(a_client_with_another_swarms_key_is_hung_up_on_again_and_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
