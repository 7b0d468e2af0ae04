#include "coordinator/graph/placement.h"
#include "coordinator/graph/placement_file.h"
#include "tests/unit/graph/graph_text.h"

#define NUMBERS "1 2\n2 3\n3 4\n4 50\n"
#define TOWNS "New York,Oslo\nOslo,\"Washington, D.C.\"\nOslo,Bern\n"
#define YED                                                                                        \
    "<graphml><graph><node id='n0'><data key='d'><ShapeNode><NodeLabel>Hall<LabelModel/>"          \
    "</NodeLabel></ShapeNode></data></node></graph></graphml>"
#define LABELS "graph { 1 [label=a] 2 [label=b] 3 [label=b] 4 [label=1] }"

/* `expected` is the start nodes with "/" after each, or "!" and part of an error. */
typedef struct {
    const char *graph, *place, *expected;
    uint32_t robots;
} case_t;

typedef bool placer(placement_t *placement, const graph_t *graph, const case_t *test, err_t *err);

static bool by_option(placement_t *placement, const graph_t *graph, const case_t *test,
                      err_t *err) {
    return placement_make(placement, graph, test->place, test->robots, 1, err);
}

static bool by_file(placement_t *placement, const graph_t *graph, const case_t *test, err_t *err) {
    bytes_t bytes = {0};
    starts_t starts = {0};
    VEC_APPEND(&bytes, test->place, strlen(test->place));
    bool ok = starts_from_file(&starts, graph, &(input_t){.quiet = true}, &bytes, err);
    *placement = (placement_t){(uint32_t)starts.count, starts.items};
    return ok;
}

static void check(const case_t *cases, size_t count, placer *place) {
    size_t wrong = 0;
    for (const case_t *test = cases; test < cases + count; test++) {
        err_t err, found = {""};
        graph_t *graph = graph_of_text(test->graph, (graph_request){0}, &err);
        assert_ok(graph, &err);
        placement_t placement;
        bool ok = place(&placement, graph, test, &err);
        name_buffer_t buffer;
        for (uint32_t i = 0; ok && i < placement.robot_count; i++)
            err_set(&found, "%s%s/", found.text,
                    graph_node_name(graph, placement.start[i], &buffer));
        if (ok ? strcmp(found.text, test->expected) != 0
               : *test->expected != '!' || !strstr(err.text, test->expected + 1)) {
            print_error("%s\n  expected %s\n  found    %s\n", test->place, test->expected,
                        ok ? found.text : err.text);
            wrong++;
        }
        placement_clear(&placement);
        graph_destroy(&graph);
    }
    assert_int_equal(wrong, 0);
}

static void places_by_option(void **state) {
    (void)state;
    static const case_t cases[] = {
        {NUMBERS, "root", "1/1/1/1/1/"},
        {NUMBERS, "root:50", "50/50/", 2},
        {NUMBERS, "list:3, 50,3", "3/50/3/"},
        {NUMBERS, "clusters:2", "2/2/2/1/1/"},
        {NUMBERS, "random", "2/1/3/50/2/"},
        {TOWNS, "root:Washington, D.C.", "Washington, D.C./", 1},
        {TOWNS, "list:New York,\"Washington, D.C.\"", "New York/Washington, D.C./"},
        {LABELS, "list:a,1", "1/1/"},
        {YED, "root:Hall", "n0/"},
        {"a\u00a0b,c\n", "list:a b,a\u00a0b", "a\u00a0b/a\u00a0b/"},
        {LABELS, "root:b", "!several nodes have the label"},
        {TOWNS, "root:Olso", "!did you mean \"Oslo\""},
        {NUMBERS, "root:0", "!unknown node \"0\""},
        {NUMBERS, "root", "!more robots than nodes", 6},
        {NUMBERS, "list:1,1,1,1,1,1", "!more robots than nodes"},
        {NUMBERS, "list:1,2", "!--robots asks for 3", 3},
        {NUMBERS, "list:", "!no robot"},
        {NUMBERS, "list:1,,2", "!missing"},
        {NUMBERS, "clusters:3", "!from 1 to", 2},
        {NUMBERS, "clusters:0", "!from 1 to"},
        {NUMBERS, "rot", "!expected root"},
        {NUMBERS, "file:absent.csv", "!cannot open"},
    };
    check(cases, COUNT_OF(cases), by_option);
}

static void reads_placement_files(void **state) {
    (void)state;
    static const case_t cases[] = {
        {NUMBERS, "\xef\xbb\xbf# starts\r\n3\r\n\r\n50.0\r\n", "3/50/"},
        {NUMBERS, "3, 50, 3\n", "3/50/3/"},
        {NUMBERS, "3 50\n", "3/50/"},
        {NUMBERS, "3;\n50;\n;\n", "3/50/"},
        {NUMBERS, "Node\n3\n50\n", "3/50/"},
        {NUMBERS, "My robots\n3\n50\n", "3/50/"},
        {NUMBERS, "robot,node\n2,3\n1,50\n", "50/3/"},
        {NUMBERS, "Run 7\n\nnote;Start node;Robot\nx;3;0\ny;50;1\n", "3/50/"},
        {NUMBERS, "node\tcount\n3\t2\n50\t1\n", "3/3/50/"},
        {NUMBERS, "1 50\n2 50\n3 1\n", "50/50/1/"},
        {NUMBERS, "node,num_robots\n3,2\n50,1\n", "3/3/50/"},
        {NUMBERS, "node,robots\n3,2\n50,1\n", "3/3/50/"},
        {NUMBERS, "Robots,Nodes\n2,3\n1,50\n3,3\n", "50/3/3/"},
        {NUMBERS, "id,count\n1,2\n2,1\n", "1/1/2/"},
        {NUMBERS, "robot,town\n2,3\n1,50\n", "50/3/"},
        {NUMBERS, "# node count\n1 2\n2 1\n", "1/1/2/"},
        {NUMBERS, "# node,count\n3,2\n", "3/3/"},
        {NUMBERS, "# start nodes\n3 2\n", "3/2/"},
        {NUMBERS, "robot,node,battery\n1,3,90\n", "3/"},
        {NUMBERS, "robots,nodes\n1,3\n2,50\n", "!call it robot or count"},
        {NUMBERS, "node,Anzahl\n3,2\n50,1\n", "!cannot tell what \"Anzahl\" holds"},
        {NUMBERS, "\"\",\"x\"\n\"1\",3\n\"2\",50\n", "3/50/"},
        {NUMBERS, ",1\n0,3\n1,50\n", "3/50/"},
        {NUMBERS, ",x\n1,3\n", "3/"},
        {NUMBERS, "\"Var1\",\"Freq\"\n\"3\",2\n\"50\",1\n", "3/3/50/"},
        {NUMBERS, "node,num\n3,2\n50,\n", "!cannot tell what \"num\" holds"},
        {NUMBERS, "node,remark\n3,\n50,\n", "3/50/"},
        {NUMBERS, "count\n2\n1\n", "!these headings"},
        {NUMBERS, "# count\n2\n1\n", "!these headings"},
        {NUMBERS, "# site,population\n1,2\n2,3\n", "!these headings"},
        {NUMBERS, "# first try, by hand\n1,2\n2,3\n", "2/3/"},
        {NUMBERS, "Knoten,Anzahl\n1,2\n2,1\n", "!these headings"},
        {TOWNS, "New York\nWashington, D.C.\n\"Oslo\"\n", "New York/Washington, D.C./Oslo/"},
        {TOWNS, "Where they start\n\nNew York\nOslo\n", "New York/Oslo/"},
        {TOWNS, "1,New York\n2,Oslo\n", "New York/Oslo/"},
        {TOWNS, "New York,Oslo\n", "New York/Oslo/"},
        {TOWNS, "Olso\nBern\n", "!line 1: unknown node \"Olso\""},
        {TOWNS, "New Yrok\n", "!\"New Yrok\""},
        {NUMBERS, "9\n3\n", "!line 1: unknown node"},
        {NUMBERS, "3,2\n50,1\n", "!add a header"},
        {NUMBERS, "robot,node\n1,3\n1,50\n", "!placed twice"},
        {NUMBERS, "robot,node\n1,3\n3,50\n", "!only 2 robots"},
        {NUMBERS, "node,count\n3,1099511627776\n", "!more robots than nodes"},
        {NUMBERS, "robot,node\n1,\n", "!line 2: a node's name is missing"},
    };
    check(cases, COUNT_OF(cases), by_file);
}

static void makes_clusters_of_nearly_equal_blocks(void **state) {
    (void)state;
    enum { ROBOTS = 23 };
    err_t err;
    graph_t *graph = graph_load(&(graph_request){"ring:23"}, &err);
    assert_ok(graph, &err);
    for (uint32_t clusters = 1; clusters <= ROBOTS; clusters++) {
        char *place = alloc_printf("clusters:%u", clusters);
        placement_t placement;
        assert_ok(placement_make(&placement, graph, place, 0, clusters, &err), &err);
        uint32_t sizes[ROBOTS] = {0}, blocks = 0, occupied = 0;
        for (uint32_t i = 0; i < ROBOTS; i++) {
            occupied += sizes[placement.start[i]]++ == 0;
            blocks += i == 0 || placement.start[i] != placement.start[i - 1];
        }
        assert_int_equal(occupied, clusters);
        assert_int_equal(blocks, clusters);
        for (uint32_t i = 0; i < ROBOTS; i++)
            assert_in_range(sizes[placement.start[i]], ROBOTS / clusters, ROBOTS / clusters + 1);
        placement_clear(&placement);
        free(place);
    }
    graph_destroy(&graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(places_by_option),
        cmocka_unit_test(reads_placement_files),
        cmocka_unit_test(makes_clusters_of_nearly_equal_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
