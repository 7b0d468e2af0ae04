/* The formats that hold names, positions and ports: GraphML, GML, DOT and node-link JSON. */
#include "common/text.h"
#include "coordinator/graph/write/writers.h"

#include <math.h>
#include <string.h>

typedef void escaper(FILE *out, unsigned character, const char *bytes, size_t length);

static unsigned character_at(const char *text, size_t length) {
    unsigned character = (unsigned char)*text & (length == 1 ? 0x7fU : 0x7fU >> length);
    for (size_t i = 1; i < length; i++) character = character << 6 | (text[i] & 0x3f);
    return character;
}

/* GML is ASCII, and takes XML's numbered entities for the rest. igraph knows only the named ones.
 */
static void escape_entity(FILE *out, unsigned character, const char *bytes, size_t length) {
    static const char marks[] = "\"&<>", *const names[] = {"quot", "amp", "lt", "gt"};
    const char *mark = strchr(marks, *bytes);
    if (mark)
        fprintf(out, "&%s;", names[mark - marks]);
    else if (length > 1 || character < ' ')
        fprintf(out, "&#%u;", character);
    else
        fputc(*bytes, out);
}

static void escape_json(FILE *out, unsigned character, const char *bytes, size_t length) {
    if (character < ' ' || character == '"' || character == '\\' || character == 0xfeff)
        fprintf(out, "\\u%04x", character);
    else
        fwrite(bytes, 1, length, out);
}

static void escape_dot(FILE *out, unsigned character, const char *bytes, size_t length) {
    if (character == '"') fputc('\\', out);
    fwrite(bytes, 1, length, out);
}

static void put_escaped(const writer_t *writer, node_t node, escaper *escape) {
    name_buffer_t buffer;
    const char *name = graph_node_name(writer->graph, node, &buffer);
    for (size_t length; (length = *name ? text_character_length(name) : 0); name += length)
        escape(writer->out, character_at(name, length), name, length);
}

static void put_name(const writer_t *writer, const char *before, node_t node, escaper *escape) {
    fprintf(writer->out, "%s\"", before);
    put_escaped(writer, node, escape);
    fputc('"', writer->out);
}

/* With y growing upwards, as most tools have it. False if the node has no position. */
static bool position_of(const writer_t *writer, node_t node, point_t *point) {
    if (!writer->graph->positions) return false;
    *point = writer->graph->positions[node];
    point->y = 0 - point->y;
    return !isnan(point->x);
}

static void put_graphml_key(FILE *out, const char *name, const char *owner, const char *type) {
    fprintf(out, "  <key id=\"%s\" for=\"%s\" attr.name=\"%s\" attr.type=\"%s\"/>\n", name, owner,
            name, type);
}

void write_graphml(const writer_t *writer) {
    FILE *out = writer->out;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n",
          out);
    for (int i = 0; i < 2; i++) {
        if (writer->graph->positions) put_graphml_key(out, i ? "y" : "x", "node", "double");
        if (writer->with_ports)
            put_graphml_key(out, i ? "target_port" : "source_port", "edge", "int");
    }
    /* igraph takes its nodes' names from this, and garbles an ampersand in an ID. */
    if (writer->graph->names) put_graphml_key(out, "name", "node", "string");
    fputs("  <graph edgedefault=\"undirected\">\n", out);
    for (node_t node = 0; node < writer->graph->node_count; node++) {
        point_t at;
        put_name(writer, "    <node id=", node, escape_entity);
        fputc('>', out);
        if (writer->graph->names) {
            fputs("<data key=\"name\">", out);
            put_escaped(writer, node, escape_entity);
            fputs("</data>", out);
        }
        if (position_of(writer, node, &at))
            fprintf(out, "<data key=\"x\">%.10g</data><data key=\"y\">%.10g</data>", at.x, at.y);
        fputs("</node>\n", out);
    }
    for (edge_walk edge = {0}; next_edge(writer->graph, &edge);) {
        put_name(writer, "    <edge source=", edge.from, escape_entity);
        put_name(writer, " target=", edge.to, escape_entity);
        if (writer->with_ports)
            fprintf(
                out,
                "><data key=\"source_port\">%u</data><data key=\"target_port\">%u</data></edge>\n",
                edge.from_port, edge.to_port);
        else
            fputs("/>\n", out);
    }
    fputs("  </graph>\n</graphml>\n", out);
}

void write_gml(const writer_t *writer) {
    FILE *out = writer->out;
    fputs("graph [\n", out);
    for (node_t node = 0; node < writer->graph->node_count; node++) {
        point_t at;
        fprintf(out, "  node [ id %u", node);
        put_name(writer, " label ", node, escape_entity);
        if (position_of(writer, node, &at)) fprintf(out, " graphics [ x %f y %f ]", at.x, 0 - at.y);
        fputs(" ]\n", out);
    }
    for (edge_walk edge = {0}; next_edge(writer->graph, &edge);) {
        fprintf(out, "  edge [ source %u target %u", edge.from, edge.to);
        if (writer->with_ports)
            fprintf(out, " sourcePort %u targetPort %u", edge.from_port, edge.to_port);
        fputs(" ]\n", out);
    }
    fputs("]\n", out);
}

void write_dot(const writer_t *writer) {
    FILE *out = writer->out;
    fputs("graph {\n", out);
    for (node_t node = 0; node < writer->graph->node_count; node++) {
        point_t at;
        put_name(writer, "  ", node, escape_dot);
        if (position_of(writer, node, &at)) fprintf(out, " [pos=\"%.10g,%.10g\"]", at.x, at.y);
        fputs(";\n", out);
    }
    for (edge_walk edge = {0}; next_edge(writer->graph, &edge);) {
        put_name(writer, "  ", edge.from, escape_dot);
        put_name(writer, " -- ", edge.to, escape_dot);
        if (writer->with_ports)
            fprintf(out, " [source_port=%u, target_port=%u]", edge.from_port, edge.to_port);
        fputs(";\n", out);
    }
    fputs("}\n", out);
}

/* Nodes that are their own numbers stay integers for NetworkX. */
static void put_json_id(const writer_t *writer, const char *before, node_t node) {
    if (writer->graph->names)
        put_name(writer, before, node, escape_json);
    else
        fprintf(writer->out, "%s%u", before, node);
}

static void put_json_edges(const writer_t *writer, const char *key) {
    FILE *out = writer->out;
    fprintf(out, "],\n\"%s\": [", key);
    size_t written = 0;
    for (edge_walk edge = {0}; next_edge(writer->graph, &edge);) {
        put_json_id(writer, written++ ? ",\n  {\"source\": " : "\n  {\"source\": ", edge.from);
        put_json_id(writer, ", \"target\": ", edge.to);
        if (writer->with_ports)
            fprintf(out, ", \"source_port\": %u, \"target_port\": %u", edge.from_port,
                    edge.to_port);
        fputc('}', out);
    }
}

void write_node_link(const writer_t *writer) {
    FILE *out = writer->out;
    fputs("{\"directed\": false, \"multigraph\": false, \"graph\": {},\n\"nodes\": [", out);
    for (node_t node = 0; node < writer->graph->node_count; node++) {
        point_t at;
        put_json_id(writer, node ? ",\n  {\"id\": " : "\n  {\"id\": ", node);
        if (position_of(writer, node, &at)) fprintf(out, ", \"pos\": [%.10g, %.10g]", at.x, at.y);
        fputc('}', out);
    }
    /* NetworkX looks for "links" in its older versions, and for "edges" in its newer ones. */
    put_json_edges(writer, "links");
    put_json_edges(writer, "edges");
    fputs("]}\n", out);
}
