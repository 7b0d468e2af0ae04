/* The formats with a node or an edge a line. */
#include "coordinator/graph/text/sample.h"
#include "coordinator/graph/write/writers.h"

#include <ctype.h>

static bool needs_quotes(const char *name) {
    for (const unsigned char *at = (const unsigned char *)name; *at; at++)
        if (!isalnum(*at) && *at < 0x80 && !strchr("_-.", *at)) return true;
    return cell_is_missing_value(name) || input_may_be_uneven(name);
}

static void put_name(const writer_t *writer, node_t node, const char *after) {
    name_buffer_t buffer;
    const char *name = graph_node_name(writer->graph, node, &buffer);
    const char *quote = needs_quotes(name) ? "\"" : "";
    fputs(quote, writer->out);
    for (; *name; name++) {
        if (*name == '"') fputc('"', writer->out);
        fputc(*name, writer->out);
    }
    fputs(quote, writer->out);
    fputs(after, writer->out);
}

void write_edge_list(const writer_t *writer) {
    if (writer->with_comment) fputs("# source target\n", writer->out);
    for (edge_walk edge = {0}; next_edge(writer->graph, &edge);) {
        name_buffer_t from, to;
        fprintf(writer->out, "%s %s\n", graph_node_name(writer->graph, edge.from, &from),
                graph_node_name(writer->graph, edge.to, &to));
    }
}

void write_csv(const writer_t *writer) {
    fprintf(writer->out, "source,target%s\n", writer->with_ports ? ",source_port,target_port" : "");
    for (edge_walk edge = {0}; next_edge(writer->graph, &edge);) {
        put_name(writer, edge.from, ",");
        put_name(writer, edge.to, writer->with_ports ? "," : "\n");
        if (writer->with_ports) fprintf(writer->out, "%u,%u\n", edge.from_port, edge.to_port);
    }
}

void write_ports(const writer_t *writer) {
    const graph_t *graph = writer->graph;
    fputs("# Each node, and its neighbours behind ports 1, 2, ...\n", writer->out);
    for (node_t node = 0; node < graph->node_count; node++) {
        uint32_t degree = graph_degree(graph, node);
        put_name(writer, node, degree ? ": " : ":\n");
        for (uint32_t port = 1; port <= degree; port++)
            put_name(writer, graph_neighbour(graph, node, port), port < degree ? " " : "\n");
    }
}

static void put_numbered_edges(const writer_t *writer, const char *prefix) {
    for (edge_walk edge = {0}; next_edge(writer->graph, &edge);)
        fprintf(writer->out, "%s%u %u\n", prefix, edge.to + 1, edge.from + 1);
}

void write_dimacs(const writer_t *writer) {
    fprintf(writer->out, "p edge %u %u\n", writer->graph->node_count, writer->graph->edge_count);
    put_numbered_edges(writer, "e ");
}

void write_matrix_market(const writer_t *writer) {
    const graph_t *graph = writer->graph;
    fprintf(writer->out, "%%%%MatrixMarket matrix coordinate pattern symmetric\n%u %u %u\n",
            graph->node_count, graph->node_count, graph->edge_count);
    put_numbered_edges(writer, "");
}

/* Always in quotes, or igraph would take a label like "q" for a keyword. NetworkX takes a backslash
 * as an escape before a quote or another backslash, and igraph never does. */
static void put_pajek_label(FILE *out, const char *name) {
    fputc('"', out);
    for (; *name; name++) {
        if (*name == '"' || (*name == '\\' && strchr("\"\\", name[1]))) fputc('\\', out);
        fputc(*name, out);
    }
    fputs("\"\n", out);
}

void write_pajek(const writer_t *writer) {
    fprintf(writer->out, "*Vertices %u\n", writer->graph->node_count);
    for (node_t node = 0; node < writer->graph->node_count; node++) {
        fprintf(writer->out, "%u ", node + 1);
        name_buffer_t buffer;
        put_pajek_label(writer->out, graph_node_name(writer->graph, node, &buffer));
    }
    fputs("*Edges\n", writer->out);
    put_numbered_edges(writer, "");
}

void write_metis(const writer_t *writer) {
    const graph_t *graph = writer->graph;
    fprintf(writer->out, "%u %u\n", graph->node_count, graph->edge_count);
    for (node_t node = 0; node < graph->node_count; node++) {
        for (uint32_t port = 1; port <= graph_degree(graph, node); port++)
            fprintf(writer->out, port > 1 ? " %u" : "%u", graph_neighbour(graph, node, port) + 1);
        fputc('\n', writer->out);
    }
}

void write_graph6(const writer_t *writer) {
    enum { LOWEST = 63, MOST_IN_ONE_CHARACTER = 62 };
    const graph_t *graph = writer->graph;
    size_t n = graph->node_count, length = (n * (n - 1) / 2 + 5) / 6;
    if (n > MOST_IN_ONE_CHARACTER)
        fprintf(writer->out, "~%c%c", (int)(LOWEST + (n >> 12)), (int)(LOWEST + (n >> 6 & 63)));
    fputc((int)(LOWEST + (n & 63)), writer->out);
    unsigned char *groups = NEW_ARRAY(unsigned char, length);
    for (edge_walk edge = {0}; next_edge(graph, &edge);) {
        size_t bit = (size_t)edge.to * (edge.to - 1) / 2 + edge.from;
        groups[bit / 6] |= (unsigned char)(32 >> bit % 6);
    }
    for (size_t i = 0; i < length; i++) fputc(LOWEST + groups[i], writer->out);
    fputc('\n', writer->out);
    free(groups);
}
