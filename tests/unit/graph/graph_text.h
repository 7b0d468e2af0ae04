/* Graphs as short text, for tests to compare. */
#ifndef TESTS_UNIT_GRAPH_GRAPH_TEXT_H
#define TESTS_UNIT_GRAPH_GRAPH_TEXT_H

#include "coordinator/graph/load.h"
#include "tests/unit/unit.h"

/* Each node and its neighbours in port order: "a:b,c b:a c:a". To free. */
static inline char *graph_text(const graph_t *graph) {
    char *text = NULL;
    size_t size;
    name_buffer_t buffer;
    FILE *out = open_memstream(&text, &size);
    for (node_t node = 0; node < graph->node_count; node++) {
        fprintf(out, "%s%s:", node ? " " : "", graph_node_name(graph, node, &buffer));
        for (uint32_t port = 1; port <= graph_degree(graph, node); port++) {
            node_t to = graph_neighbour(graph, node, port);
            assert_int_equal(graph_neighbour(graph, to, graph_entry_port(graph, node, port)), node);
            fprintf(out, "%s%s", port > 1 ? "," : "", graph_node_name(graph, to, &buffer));
        }
    }
    fclose(out);
    return text;
}

/* `expected` is a graph's text, or "!" and part of an error. Destroys the graph. */
static inline bool outcome_is(graph_t *graph, const err_t *err, const char *input,
                              const char *expected) {
    char *found = graph ? graph_text(graph) : alloc_printf("!%s", err->text);
    bool same = *expected == '!' ? !graph && strstr(found, expected + 1) : !strcmp(found, expected);
    if (!same) print_error("%s\n  expected %s\n  found    %s\n", input, expected, found);
    free(found);
    graph_destroy(&graph);
    return same;
}

static inline graph_t *graph_of_text(const char *text, graph_request request, err_t *err) {
    if (!request.source) request.source = "file";
    request.quiet = request.allow_disconnected = true;
    return graph_load_bytes(&request, text, strlen(text), err);
}

typedef struct {
    const char *text, *expected;
    graph_request request;
} reading_t;

static inline void check_readings(const reading_t *readings, size_t count) {
    size_t wrong = 0;
    for (const reading_t *reading = readings; reading < readings + count; reading++) {
        err_t err;
        graph_t *graph = graph_of_text(reading->text, reading->request, &err);
        wrong += !outcome_is(graph, &err, reading->text, reading->expected);
    }
    assert_int_equal(wrong, 0);
}

#define CHECK_READINGS(...)                                                                        \
    do {                                                                                           \
        static const reading_t readings[] = {__VA_ARGS__};                                         \
        check_readings(readings, COUNT_OF(readings));                                              \
    } while (0)

#endif
