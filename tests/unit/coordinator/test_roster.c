#include "common/random.h"
#include "coordinator/record/hosts.h"
#include "coordinator/server/roster.h"
#include "tests/unit/unit.h"

static const invitee_t shared_key = {.role = ROLE_ROBOT};
static const invitee_t guest = {.name = "guest1", .role = ROLE_GUEST, .limit = 2};

static member_t *join(roster_t *roster, const invitee_t *invitee, const char *host,
                      uint64_t ticket) {
    static uint64_t token[TOKEN_BYTES / sizeof(uint64_t)];
    token[0]++;
    member_t *member = roster_add(roster, (const uint8_t *)token, invitee);
    member->host_name = roster_keep_name(roster, host);
    member->ticket = ticket;
    return member;
}

static void a_claim_keeps_a_seat_until_its_time_is_up(void **state) {
    (void)state;
    roster_t roster;
    roster_init(&roster);
    roster_add_seats(&roster, 3);
    roster_claim_seat(&roster, 1, (claim_t){.host_name = "lab2", .until = 2});
    roster_claim_seat(&roster, 2, (claim_t){.ticket = 7, .until = 20});
    roster_claim_seat(&roster, 3, (claim_t){.ticket = 8, .until = 20});

    member_t *injected = join(&roster, &shared_key, "lab1", 8);
    join(&roster, &shared_key, "lab1", 0);
    join(&roster, &shared_key, "lab1", 0);
    assert_ptr_equal(roster_seat_next(&roster, 1), injected);
    assert_int_equal(injected->robot, 3);
    assert_null(roster_seat_next(&roster, 1));
    assert_int_equal(roster_seat_next(&roster, 2)->robot, 1);
    assert_null(roster_seat_next(&roster, 19));
    assert_int_equal(roster_seat_next(&roster, 20)->robot, 2);
    roster_clear(&roster);
}

static uint32_t count_guests_robots(const roster_t *roster) {
    uint32_t count = 0;
    FOR_EACH (seat, &roster->seats)
        count += seat->injected_by || (seat->member && seat->member->invitee == &guest);
    return count;
}

static void change_at_random(roster_t *roster, random_t *random) {
    uint32_t seats = roster_seat_count(roster);
    member_t *member = roster_member(roster, (disperse_id)random_below(random, seats + 1));
    uint64_t choice = random_below(random, 6);
    if (choice < 2) join(roster, choice ? &guest : &shared_key, "lab1", 0);
    if (choice == 2 && member) roster_drop(roster, member);
    if (choice == 3 && member) roster_close_seat(roster, member->robot);
    if (choice >= 4) roster_add_seats(roster, 1);
    if (choice == 5 && count_guests_robots(roster) < guest.limit)
        roster_charge_seat(roster, seats + 1, guest.name);
}

static void a_limit_holds_whoever_comes_and_goes(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 200; seed++) {
        random_t random = random_seeded(seed, RANDOM_CASES);
        roster_t roster;
        roster_init(&roster);
        for (int step = 0; step < 60; step++) {
            change_at_random(&roster, &random);
            while (roster_seat_next(&roster, 0)) continue;
            assert_int_equal(roster_quota(&roster, guest.name)->robots,
                             count_guests_robots(&roster));
            assert_true(count_guests_robots(&roster) <= guest.limit);
            assert_true(!roster.vacant.count || !roster_count_takers(&roster));
        }
        roster_clear(&roster);
    }
}

static void a_host_is_charged_only_for_the_wait_that_it_causes_alone(void **state) {
    (void)state;
    static const struct {
        stamp_t wave[3];
        uint64_t since, waited[2];
    } cases[] = {
        {{{0, 0, 5}, {1, 0, 30}, {1, 0, 35}}, 0, {0, 30}},
        {{{0, 0, 5}, {0, 0, 7}, {0, 0, 6}}, 0, {7, 0}},
        {{{0, 0, 9}, {1, 0, 9}, {0, 0, 1}}, 0, {0, 0}},
        {{{0, 0, 5}, {1, 90, 92}, {0, 0, 6}}, 0, {0, 2}},      /* It took over from the dead. */
        {{{0, 0, 5}, {NO_HOST, 0, 90}, {1, 0, 6}}, 0, {0, 0}}, /* Nobody has yet. */
        {{{0, 0, 5}, {1, 0, 30}, {1, 0, 35}}, 25, {0, 10}},    /* The rest was counted before. */
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        host_t two[2] = {0};
        hosts_count_wait(&(hosts_t){two, 2}, cases[i].wave, 3, cases[i].since);
        assert_int_equal(two[0].waited, cases[i].waited[0]);
        assert_int_equal(two[1].waited, cases[i].waited[1]);
    }
}

static void hosts_beyond_the_limit_share_a_row(void **state) {
    (void)state;
    hosts_t hosts = {0};
    for (uint32_t i = 0; i < MOST_HOSTS + 3; i++) {
        char name[16];
        snprintf(name, sizeof name, "lab%u", i);
        assert_int_equal(hosts_number(&hosts, name, ""), MIN(i, MOST_HOSTS));
    }
    assert_int_equal(hosts_number(&hosts, "lab7", ""), 7);
    assert_int_equal(hosts_number(&hosts, "lab7", "guest1"), MOST_HOSTS);
    VEC_FREE(&hosts);
}

static void no_two_hosts_have_one_name(void **state) {
    (void)state;
    static const char *const joins[][3] = {
        {"lab1", "", "lab1"}, {"lab1.2", "", "lab1.2"},     {"lab1", "guest1", "lab1.3"},
        {"lab1", "", "lab1"}, {"lab1", "guest2", "lab1.4"}, {"lab1", "guest1", "lab1.3"}};
    hosts_t hosts = {0};
    for (size_t i = 0; i < COUNT_OF(joins); i++) {
        uint32_t number = hosts_number(&hosts, joins[i][0], joins[i][1]);
        assert_string_equal(hosts.items[number].name, joins[i][2]);
    }
    VEC_FREE(&hosts);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_claim_keeps_a_seat_until_its_time_is_up),
        cmocka_unit_test(a_limit_holds_whoever_comes_and_goes),
        cmocka_unit_test(a_host_is_charged_only_for_the_wait_that_it_causes_alone),
        cmocka_unit_test(no_two_hosts_have_one_name),
        cmocka_unit_test(hosts_beyond_the_limit_share_a_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
