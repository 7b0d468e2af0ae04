#include "coordinator/graph/measure.h"
#include "tests/unit/unit.h"
#include "tools/lab/amounts.h"
#include "tools/lab/axis.h"
#include "tools/lab/cases.h"
#include "tools/lab/pool.h"
#include "tools/lab/shrink.h"

#include <inttypes.h>
#include <unistd.h>

static void assert_amounts(const char *list, const char *of_200) {
    amounts_t amounts = {0};
    err_t err, found = {""};
    assert_ok(amounts_parse(&amounts, list, true, &err), &err);
    FOR_EACH (amount, &amounts) err_set(&found, "%s %u", found.text, amount_of(*amount, 200));
    assert_string_equal(found.text + 1, of_200);
    VEC_FREE(&amounts);
}

static void lists_take_ranges_and_shares(void **state) {
    (void)state;
    assert_amounts("8,3..5", "8 3 4 5");
    assert_amounts("10..35+10,4..20x2", "10 20 30 4 8 16");
    assert_amounts("25..50+25%,all", "50 100 200");
    assert_amounts("4294967295..4294967295x4294967295", "4294967295");

    const char *bad[] = {"",     "0",    "1,",  "5..4",       "1..9x1",   "1..9+0",
                         "101%", "all%", "1e3", "4294967296", "1..999999"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        amounts_t amounts = {0};
        err_t err;
        assert_false(amounts_parse(&amounts, bad[i], true, &err));
        VEC_FREE(&amounts);
    }
}

static void a_size_goes_into_generators_alone(void **state) {
    (void)state;
    const char *pairs[][2] = {
        {"grid:NxN", "grid:7x7"}, {"gnm:N,12N", "gnm:7,84"}, {"grid:10xN", "grid:10x7"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        char *sized = source_with_size(pairs[i][0], 7);
        assert_string_equal(sized, pairs[i][1]);
        free(sized);
    }
    assert_null(source_with_size("grid:3x3", 7));
    assert_null(source_with_size("Norway.csv", 7));
}

static void an_axis_holds_its_values_and_a_few_ticks(void **state) {
    (void)state;
    for (uint64_t least = 1; least < UINT64_C(1) << 62; least = least * 3 + 1) {
        for (uint64_t most = least; most < UINT64_C(1) << 62; most *= 2) {
            axis_t axis = axis_for((double)least, (double)most);
            assert_true(axis_position(&axis, (double)least) >= 0);
            assert_true(axis_position(&axis, (double)most) <= 1);
            assert_in_range(axis.tick_count, 2, 20);
        }
    }
    assert_string_equal(axis_label(2500).text, "2.5k");
}

static bool has_a_cycle_and_two_starts(void *context, const specimen_t *specimen) {
    (void)context;
    const placement_t *placement = &specimen->placement;
    assert_int_equal(graph_component_count(specimen->graph), 1);
    assert_in_range(placement->robot_count, 1, specimen->graph->node_count);
    return specimen->graph->edge_count >= specimen->graph->node_count &&
           placement->start[0] != placement->start[placement->robot_count - 1];
}

static bool shrink_to_a_triangle(void *count, const graph_t *graph, const placement_t *placement) {
    specimen_t specimen = specimen_copy(graph, placement);
    assert_memory_equal(specimen.graph->neighbour, graph->neighbour,
                        sizeof(node_t) * 2 * graph->edge_count);
    if (has_a_cycle_and_two_starts(NULL, &specimen)) {
        shrink(&specimen, has_a_cycle_and_two_starts, NULL);
        /* The triangle keeps a tail if the two starts are the tail's ends. */
        assert_in_range(specimen.graph->edge_count, 3, 4);
        assert_int_equal(specimen.placement.robot_count, 2);
        ++*(unsigned *)count;
    }
    specimen_clear(&specimen);
    return true;
}

static void shrinking_keeps_only_what_the_failure_needs(void **state) {
    (void)state;
    unsigned shrunk = 0;
    cases_t cases = {.visit = shrink_to_a_triangle, .context = &shrunk};
    for (uint64_t seed = 1; seed <= 200; seed++) cases_visit_seeded(&cases, seed, 25);
    assert_true(shrunk > 30);
}

enum { WINDOW = 8 };

static parcel_t parcel_of(char *text) {
    return (parcel_t){text, strlen(text) + 1};
}

static parcel_t square(void *next, uint64_t job) {
    assert_true(job < *(uint64_t *)next + WINDOW);
    return parcel_of(alloc_printf("%" PRIu64, job * job));
}

static parcel_t echo_or_die(void *context, uint64_t job, parcel_t input) {
    (void)context;
    if (job % 50 == 7) _exit(3);
    return parcel_of(alloc_string(input.data));
}

static parcel_t tell_cause(void *context, uint64_t job, const err_t *cause) {
    (void)context;
    (void)job;
    return parcel_of(alloc_string(cause->text));
}

static bool expect_in_order(void *next, uint64_t job, parcel_t result, err_t *err) {
    assert_int_equal(job, (*(uint64_t *)next)++);
    err_set(err, "%" PRIu64, job * job);
    assert_string_equal(result.data,
                        job % 50 == 7 ? "its process exited with status 3" : err->text);
    return true;
}

static void a_pool_keeps_order_and_outlives_its_workers(void **state) {
    (void)state;
    uint64_t next = 0;
    err_t err;
    pool_options options = {300,   5,      echo_or_die, tell_cause, expect_in_order,
                            &next, square, WINDOW};
    assert_ok(pool_run(&options, &err), &err);
    assert_int_equal(next, 300);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lists_take_ranges_and_shares),
        cmocka_unit_test(a_size_goes_into_generators_alone),
        cmocka_unit_test(an_axis_holds_its_values_and_a_few_ticks),
        cmocka_unit_test(shrinking_keeps_only_what_the_failure_needs),
        cmocka_unit_test(a_pool_keeps_order_and_outlives_its_workers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
