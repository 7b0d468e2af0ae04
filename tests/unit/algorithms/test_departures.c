/* The inputs of docs/departures.md, on which the paper's text fails. */
#include "tests/unit/algorithms/harness.h"
#include "tests/unit/unit.h"

#define STAR "edges:0-3,1-3,2-3"

typedef struct {
    const char *graph, *place;
    bool rooted, acyclic;
} input_t;

static const input_t inputs[] = {
    {"edges:0-1,0-2,0-4,1-3,1-5,2-3,2-5,3-5", "root", .rooted = true},
    {"edges:0-6,1-6,2-4,2-8,3-4,3-8,4-5,4-6,6-7", "list:7,4,5,8,5,7,0,6,0"},
    {"edges:0-2,1-4,1-7,2-3,2-7,2-8,3-6,4-6,5-7", "list:7,3,0,3,3,4,0,5,5"},
    {"edges:0-1", "list:0,0", .rooted = true, .acyclic = true},
    {"complete:4", "root", .rooted = true},
    {STAR, "list:0,0,3,3", .acyclic = true},
    {STAR, "list:0,3,3", .acyclic = true},
    {STAR, "list:0,1,3,3", .acyclic = true},
    {STAR, "list:0,0,0,3", .acyclic = true},
    {STAR, "list:0,1,1,1", .acyclic = true},
    {"edges:0-1,0-2", "list:0,0,2", .acyclic = true},
    {"edges:0-1,0-2", "list:0,1,1", .acyclic = true},
    {"edges:0-1,0-4,1-2,2-3", "list:0,1,1,4,4", .acyclic = true},
    {"edges:0-4,1-4,2-4,3-4", "list:0,1,1,4,4", .acyclic = true},
    {"edges:4-3,3-2,2-1,1-0,0-5,5-6,6-7", "list:0,0,1,2,4,4,4,5", .acyclic = true},
    {"edges:0-1,1-2,1-4,1-5,2-3", "list:0,0,1,1,3,3", .acyclic = true},
    {"edges:0-4,0-5,1-3,2-3,3-4", "list:0,1,1,1,4,4", .acyclic = true},
    {"path:6", "list:2,2,3,5,5,5", .acyclic = true},
};

static void every_algorithm_disperses_each_input_that_it_takes(void **state) {
    (void)state;
    for (const input_t *input = inputs; input != inputs + COUNT_OF(inputs); input++) {
        assert_case("dfs", input->graph, input->place);
        assert_case("dfs-local", input->graph, input->place);
        assert_case("bfs", input->graph, input->place);
        if (input->acyclic) assert_case("tree", input->graph, input->place);
        if (!input->rooted) continue;
        assert_case("dfs-rooted", input->graph, input->place);
        assert_case("bfs-rooted", input->graph, input->place);
        if (input->acyclic) assert_case("tree-rooted", input->graph, input->place);
    }
}

static void dfs_rooted_can_need_more_than_k_delta_rounds(void **state) {
    (void)state;
    assert_int_equal(assert_case("dfs-rooted", inputs[0].graph, "root").rounds, 21 + 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_algorithm_disperses_each_input_that_it_takes),
        cmocka_unit_test(dfs_rooted_can_need_more_than_k_delta_rounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
