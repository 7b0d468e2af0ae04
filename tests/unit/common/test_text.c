#include "common/endpoint.h"
#include "common/random.h"
#include "common/text.h"
#include "tests/unit/unit.h"

static void assert_inert(const char *text, const char *expected) {
    char *inert = text_inert(text);
    assert_string_equal(inert, expected);
    free(inert);
}

static void terminals_get_no_control_characters(void **state) {
    (void)state;
    assert_inert("Zürich 東京 🤖", "Zürich 東京 🤖");
    assert_inert("\033[2J\n\a", "\\x1b[2J\\x0a\\x07");
    assert_inert("\xc2\x9b", "\\xc2\\x9b");          /* the one-character CSI */
    assert_inert("\xc0\xaf", "\\xc0\\xaf");          /* overlong */
    assert_inert("\xed\xa0\x80", "\\xed\\xa0\\x80"); /* a surrogate */
    assert_inert("cut \xe6\x9d", "cut \\xe6\\x9d");
}

static void numbers_are_digits_alone_and_never_wrap(void **state) {
    (void)state;
    uint64_t value;
    assert_true(text_to_unsigned("18446744073709551615", &value));
    assert_int_equal(value, UINT64_MAX);
    const char *bad[] = {"", "-1", "+1", " 1", "1 ", "1e3", "0x10", "18446744073709551616"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_false(text_to_unsigned(bad[i], &value));
}

static const char *nearest(const char *typed) {
    suggestion_t suggestion = {.typed = typed};
    const char *names[] = {"graph", "place", "record", "resume", "algorithm"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        suggestion_offer(&suggestion, names[i]);
    return suggestion.best;
}

static void only_near_names_are_suggested(void **state) {
    (void)state;
    assert_string_equal(nearest("garph"), "graph");
    assert_string_equal(nearest("algo"), "algorithm");
    assert_string_equal(nearest("recrod"), "record");
    assert_null(nearest("banana"));
}

static void one_address_gives_every_socket(void **state) {
    (void)state;
    endpoint_t endpoint;
    err_t err;
    assert_ok(endpoint_parse(&endpoint, "localhost:7400", false, &err), &err);
    assert_string_equal(endpoint_address(&endpoint, CHANNEL_OBSERVE).text, "tcp://127.0.0.1:7403");
    assert_ok(endpoint_parse(&endpoint, "ipc://swarm", false, &err), &err);
    assert_string_equal(endpoint_address(&endpoint, CHANNEL_LISTEN).text, "ipc://swarm.listen");

    const char *bad[] = {"",
                         "lab",
                         "tcp://lab",
                         "tcp://:1",
                         "tcp://lab:0",
                         "tcp://*:7400",
                         "tcp://lab:65533",
                         "http://lab:80",
                         "ipc://"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_false(endpoint_parse(&endpoint, bad[i], false, &err));
}

static bool is_local(const char *address) {
    endpoint_t endpoint;
    err_t err;
    assert_ok(endpoint_parse(&endpoint, address, true, &err), &err);
    return endpoint_is_local(&endpoint);
}

static void only_loopback_is_local(void **state) {
    (void)state;
    assert_true(is_local("tcp://127.9.9.9:1") && is_local("tcp://[::1]:1") && is_local("ipc://a"));
    assert_false(is_local("tcp://*:1") || is_local("tcp://0.0.0.0:1") || is_local("tcp://[::]:1") ||
                 is_local("tcp://127.0.0.1.example:1"));
}

/* The first outputs of SplitMix64 from state 0. Every seeded digest rests on them. */
static void random_numbers_never_change(void **state) {
    (void)state;
    random_t random = {0};
    assert_int_equal(random_next(&random), 0xe220a8397b1dcdaf);
    assert_int_equal(random_next(&random), 0x6e789e6aa1b965f4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(terminals_get_no_control_characters),
        cmocka_unit_test(numbers_are_digits_alone_and_never_wrap),
        cmocka_unit_test(only_near_names_are_suggested),
        cmocka_unit_test(one_address_gives_every_socket),
        cmocka_unit_test(only_loopback_is_local),
        cmocka_unit_test(random_numbers_never_change),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
