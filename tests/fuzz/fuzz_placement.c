/* Any bytes, as a file or as a list, give an error or nodes of the graph. */
#include "coordinator/graph/load.h"
#include "coordinator/graph/placement_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void place_on(const char *edges, const uint8_t *data, size_t size) {
    err_t err;
    graph_request request = {.source = "fuzz", .format = "csv", .quiet = true};
    graph_t *graph = graph_load_bytes(&request, edges, strlen(edges), &err);
    if (!graph) abort();

    bytes_t bytes = {0};
    starts_t starts = {0};
    VEC_APPEND(&bytes, data, size);
    starts_from_file(&starts, graph, &(input_t){.quiet = true}, &bytes, &err);
    char *list = alloc_printf("%.*s", (int)size, size ? (const char *)data : "");
    starts_from_list(&starts, graph, list, &err);
    FOR_EACH (start, &starts)
        if (*start >= graph->node_count) abort();
    free(list);
    VEC_FREE(&starts);
    graph_destroy(&graph);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    place_on("0,1\n1,2\n2,3\n3,4\n4,5\n", data, size);
    place_on("Oslo,São Paulo\nOslo,\"Washington, D.C.\"\nOslo,1\n", data, size);
    return 0;
}
