#include "coordinator/graph/save.h"

#include "common/alloc.h"
#include "common/file.h"
#include "common/log.h"
#include "common/text.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/text/path.h"
#include "coordinator/graph/write/writers.h"

#include <errno.h>
#include <unistd.h>

enum { HOLDS_NAMES = 1, HOLDS_PORTS = 2, LISTS_NODES = 4, HOLDS_ALL = 7 };

typedef struct {
    const char *name;
    graph_writer *write;
    unsigned abilities;
    uint32_t most_nodes;
    bool (*can_spell)(const char *name);
    bool is_guessed_at; /* a reader guesses its layout, which odd names can upset */
} format_t;

/* Readers drop these, so only a format with escapes can hold them. */
static bool is_plain_text(const char *name) {
    return !strchr(name, '\r') && !strstr(name, "\ufeff");
}

static bool is_one_line(const char *name) {
    return is_plain_text(name) && !strchr(name, '\n');
}

static bool is_label(const char *name) {
    return *name && is_one_line(name);
}

static bool suits_pajek(const char *name) {
    return is_label(name) && !strstr(name, "&#34;") && !strstr(name, "&quot;");
}

static bool suits_gml(const char *name) {
    return *name;
}

static bool is_trimmed(const char *name) {
    return *name && !strchr(" \t\n", *name) && !strchr(" \t\n", name[strlen(name) - 1]);
}

/* NetworkX and igraph know no quotes in a list of edges. For NetworkX, "#" starts a comment
 * anywhere, and any of Unicode's spaces splits a name. */
static bool suits_edge_list(const char *name) {
    static const char *const spaces[] = {"\xc2\x85", "\u00a0", "\u1680", "\u2028",
                                         "\u2029",   "\u202f", "\u205f", "\u3000"};
    for (const char *at = name; *at; at++) {
        bool is_set_space = text_after(at, "\xe2\x80") && (unsigned char)at[2] <= 0x8a;
        if ((unsigned char)*at <= ' ' || *at == '#' || is_set_space) return false;
        for (size_t i = 0; (unsigned char)*at >= 0xc2 && i < COUNT_OF(spaces); i++)
            if (text_after(at, spaces[i])) return false;
    }
    return is_label(name);
}

/* A spreadsheet would run a name that looks like a formula. */
static bool suits_csv(const char *name) {
    double number;
    return is_trimmed(name) && is_plain_text(name) &&
           (!strchr("=+-@", *name) || word_to_number(name, &number));
}

static bool suits_xml(const char *name) {
    if (!*name || strstr(name, "\xef\xbf\xbe") || strstr(name, "\xef\xbf\xbf")) return false;
    for (; *name; name++)
        if ((unsigned char)*name < ' ' && !strchr("\t\n\r", *name)) return false;
    return true;
}

/* DOT escapes a quote with a backslash, and has no way to escape that. */
static bool suits_dot(const char *name) {
    return !text_ends_with(name, "\\") && !strstr(name, "\\\"") && is_one_line(name) &&
           *name != '%';
}

static const format_t formats[] = {
    {"edgelist", write_edge_list, HOLDS_NAMES, .can_spell = suits_edge_list, true},
    {"csv", write_csv, HOLDS_NAMES | HOLDS_PORTS, .can_spell = suits_csv, true},
    {"ports", write_ports, HOLDS_ALL, .can_spell = is_label},
    {"graphml", write_graphml, HOLDS_ALL, .can_spell = suits_xml},
    {"gml", write_gml, HOLDS_ALL, .can_spell = suits_gml},
    {"dot", write_dot, HOLDS_ALL, .can_spell = suits_dot},
    {"json", write_node_link, HOLDS_ALL},
    {"pajek", write_pajek, HOLDS_NAMES | LISTS_NODES, .can_spell = suits_pajek},
    {"dimacs", write_dimacs, LISTS_NODES},
    {"mtx", write_matrix_market, LISTS_NODES},
    {"metis", write_metis, LISTS_NODES},
    {"graph6", write_graph6, LISTS_NODES, .most_nodes = 50000},
};

static bool is_gzipped(const char *path) {
    return word_in(path_extensions(path).packing.text, "gz");
}

static const format_t *choose_format(const save_request *request, err_t *err) {
    const char *name = request->format ? request->format : format_of_path(request->path);
    /* Other tools would expect tabs or sparse6 under these names. */
    extensions_t extensions = path_extensions(request->path);
    bool misleads =
        !request->format && word_in(extensions.format.text, "tsv s6 d6 sparse6 graphmlz");
    if (*extensions.packing.text && !is_gzipped(request->path)) {
        err_set(err, "a .%s file cannot be written; .gz can", extensions.packing.text);
        return NULL;
    }
    for (size_t i = 0; name && !misleads && i < COUNT_OF(formats); i++)
        if (strcmp(formats[i].name, name) == 0) return &formats[i];
    err_set(err, "say which format to write with --to: %s", GRAPH_SAVE_FORMATS);
    return NULL;
}

static bool check_nodes(const graph_t *graph, const format_t *format, err_t *err) {
    if (format->most_nodes && graph->node_count > format->most_nodes)
        return FAIL(err, "more than %u nodes", format->most_nodes);
    for (node_t node = 0; node < graph->node_count; node++) {
        name_buffer_t buffer;
        const char *name = graph_node_name(graph, node, &buffer);
        if (format->can_spell && !format->can_spell(name))
            return FAIL(err, "the name \"%.200s\"", name);
        if (!(format->abilities & LISTS_NODES) && graph_degree(graph, node) == 0)
            return FAIL(err, "node \"%.200s\", which has no edge", name);
    }
    return true;
}

/* Whether a reader of the bare edges would number the nodes as they are now. */
static bool edges_keep_order(const graph_t *graph) {
    bool integers = true;
    for (node_t node = 0; graph->names && integers && node < graph->node_count; node++)
        integers = word_is_integer(names_at(graph->names, node));
    node_t seen = 0;
    for (edge_walk edge = {0}; !integers && next_edge(graph, &edge);) {
        seen += edge.from == seen;
        seen += edge.to == seen;
        if (edge.to >= seen) return false;
    }
    return true;
}

/* To free. */
static char *written_text(writer_t writer, const format_t *format, size_t *size) {
    char *text = NULL;
    writer.out = alloc_stream(&text, size);
    format->write(&writer);
    fclose(writer.out);
    return text;
}

static bool has_same_names(const graph_t *graph, const graph_t *other) {
    bool same = graph->node_count == other->node_count && graph->edge_count == other->edge_count;
    for (node_t node = 0, found; same && node < graph->node_count; node++) {
        name_buffer_t ours, theirs;
        const char *name = graph_node_name(graph, node, &ours);
        same = graph_has_node(other, name, &found) &&
               strcmp(name, graph_node_name(other, found, &theirs)) == 0 &&
               graph_degree(graph, node) == graph_degree(other, found);
    }
    return same;
}

/* A node may be called "source", "NaN" or "1.0". Only reading the text shows what comes of it. */
static bool reads_back(const writer_t *writer, const format_t *format) {
    graph_request request = {.source = "-", .allow_disconnected = true, .quiet = true};
    size_t size;
    char *text = written_text(*writer, format, &size);
    err_t ignored;
    graph_t *read = graph_load_bytes(&request, text, size, &ignored);
    bool same = read && has_same_names(writer->graph, read);
    graph_destroy(&read);
    free(text);
    return same;
}

/* A long list of the nodes' own numbers cannot be mistaken. */
static bool check_read_back(writer_t *writer, const format_t *format, err_t *err) {
    enum { LONG_LIST = 1000 };
    const graph_t *graph = writer->graph;
    if (!format->is_guessed_at || (!graph->names && graph->edge_count > LONG_LIST) ||
        reads_back(writer, format))
        return true;
    writer->with_comment = true;
    return reads_back(writer, format) ||
           FAIL(err, "%s cannot hold these names, since they would be read as others; json can",
                format->name);
}

static bool plan(writer_t *writer, const format_t *format, err_t *err) {
    const graph_t *graph = writer->graph;
    if (!check_nodes(graph, format, err))
        return FAIL(err, "%s cannot hold %s; json can", format->name, err->text);
    writer->with_ports = !graph_has_sorted_ports(graph);
    if (writer->with_ports && !(format->abilities & HOLDS_PORTS))
        return FAIL(err,
                    "%s cannot hold this graph's ports; ports, csv, graphml, gml, dot and json "
                    "can, and --drop-ports gives up a file's",
                    format->name);
    if (!(format->abilities & LISTS_NODES) && !edges_keep_order(graph)) {
        log_note("%s does not keep the order of the nodes", format->name);
        writer->with_ports = true;
    }
    if (!(format->abilities & HOLDS_NAMES) && graph->names)
        log_note("%s keeps no names: it numbers the nodes in order", format->name);
    return check_read_back(writer, format, err);
}

typedef struct {
    writer_t writer;
    const format_t *format;
    bool zipped;
} output_t;

static void write_output(FILE *out, const void *context) {
    const output_t *output = context;
    writer_t writer = output->writer;
    writer.out = output->zipped ? gzip_stream(out) : out;
    output->format->write(&writer);
    if (output->zipped) fclose(writer.out);
}

static bool write_file(const save_request *request, writer_t *writer, const format_t *format,
                       err_t *err) {
    struct stat status;
    bool exists = stat(request->path, &status) == 0, is_file = !exists || S_ISREG(status.st_mode);
    if (exists && is_file && !request->overwrite)
        return FAIL(err, "the file exists; --force replaces it");
    output_t output = {*writer, format, is_file && is_gzipped(request->path)};
    return file_replace(request->path, DEFFILEMODE, write_output, &output) ||
           FAIL(err, "cannot write it: %s", strerror(errno));
}

/* A terminal must show names, not obey them. */
static void write_inert(writer_t *writer, const format_t *format) {
    size_t size;
    char *text = written_text(*writer, format, &size);
    for (char *rest = text; rest && *rest; putchar('\n'))
        text_write_inert(stdout, strsep(&rest, "\n"));
    free(text);
}

bool graph_save(const graph_t *graph, const save_request *request, err_t *err) {
    writer_t writer = {stdout, graph};
    const format_t *format = choose_format(request, err);
    if (!format || !plan(&writer, format, err)) return false;
    if (strcmp(request->path, "-") != 0)
        return write_file(request, &writer, format, err) || FAIL_IN(err, "%s", request->path);
    if (isatty(STDOUT_FILENO))
        write_inert(&writer, format);
    else
        format->write(&writer);
    return true;
}
