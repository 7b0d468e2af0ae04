#include "coordinator/graph/save.h"

#include "common/alloc.h"
#include "common/log.h"
#include "common/text.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/text/words.h"
#include "coordinator/graph/write/writers.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { HOLDS_NAMES = 1, HOLDS_PORTS = 2, LISTS_NODES = 4, HOLDS_ALL = 7 };

typedef struct {
    const char *name;
    graph_writer *write;
    unsigned abilities;
    uint32_t most_nodes;
    bool (*can_spell)(const char *name);
} format_t;

static bool is_one_line(const char *name) {
    return !strpbrk(name, "\r\n");
}

static bool is_trimmed(const char *name) {
    return *name && !strchr(" \t\n", *name) && !strchr(" \t\n", name[strlen(name) - 1]);
}

static bool is_one_trimmed_line(const char *name) {
    return is_one_line(name) && is_trimmed(name);
}

/* A spreadsheet would run a name that looks like a formula. */
static bool suits_csv(const char *name) {
    double number;
    return is_trimmed(name) && (!strchr("=+-@", *name) || word_to_number(name, &number));
}

static bool suits_xml(const char *name) {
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
    {"edgelist", write_edge_list, HOLDS_NAMES, .can_spell = is_one_trimmed_line},
    {"csv", write_csv, HOLDS_NAMES | HOLDS_PORTS, .can_spell = suits_csv},
    {"ports", write_ports, HOLDS_ALL, .can_spell = is_one_line},
    {"graphml", write_graphml, HOLDS_ALL, .can_spell = suits_xml},
    {"gml", write_gml, HOLDS_ALL},
    {"dot", write_dot, HOLDS_ALL, .can_spell = suits_dot},
    {"json", write_node_link, HOLDS_ALL},
    {"pajek", write_pajek, HOLDS_NAMES | LISTS_NODES, .can_spell = is_one_line},
    {"dimacs", write_dimacs, LISTS_NODES},
    {"mtx", write_matrix_market, LISTS_NODES},
    {"metis", write_metis, LISTS_NODES},
    {"graph6", write_graph6, LISTS_NODES, .most_nodes = 50000},
};

static const format_t *choose_format(const save_request *request, err_t *err) {
    const char *name = request->format ? request->format : format_of_path(request->path);
    /* Other tools would expect tabs or sparse6 under these names. */
    bool misleads =
        !request->format && (strcasestr(request->path, ".tsv") || strstr(request->path, ".s6") ||
                             strstr(request->path, ".d6"));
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
    return true;
}

static ssize_t write_zipped(void *file, const char *data, size_t size) {
    return gzwrite(file, data, (unsigned)size);
}

static int close_zipped(void *file) {
    return gzclose(file) == Z_OK ? 0 : EOF;
}

/* Closes the descriptor. */
static bool write_to(int descriptor, bool zipped, writer_t *writer, const format_t *format) {
    cookie_io_functions_t zipping = {.write = write_zipped, .close = close_zipped};
    gzFile file = zipped ? gzdopen(descriptor, "wb") : NULL;
    writer->out = file ? fopencookie(file, "w", zipping) : fdopen(descriptor, "w");
    if (!writer->out) return false;
    format->write(writer);
    bool ok = !ferror(writer->out);
    return fclose(writer->out) == 0 && ok;
}

/* Writes beside the target, and then renames. */
static bool replace_file(const char *path, writer_t *writer, const format_t *format) {
    char *temporary = alloc_printf("%s.%d.part", path, getpid());
    int descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    bool ok = descriptor >= 0 &&
              write_to(descriptor, text_ends_with(path, ".gz"), writer, format) &&
              rename(temporary, path) == 0;
    int cause = errno;
    if (!ok && descriptor >= 0) unlink(temporary);
    free(temporary);
    errno = cause;
    return ok;
}

static bool write_file(const save_request *request, writer_t *writer, const format_t *format,
                       err_t *err) {
    struct stat status;
    bool exists = stat(request->path, &status) == 0, ok;
    if (exists && !S_ISREG(status.st_mode)) { /* a pipe or a device, which must stay what it is */
        int descriptor = open(request->path, O_WRONLY | O_CLOEXEC);
        ok = descriptor >= 0 && write_to(descriptor, false, writer, format);
    } else if (exists && !request->overwrite) {
        return FAIL(err, "the file exists; --force replaces it");
    } else {
        char *behind_links = realpath(request->path, NULL);
        ok = replace_file(behind_links ? behind_links : request->path, writer, format);
        free(behind_links);
    }
    return ok || FAIL(err, "cannot write it: %s", strerror(errno));
}

/* A terminal must show names, not obey them. */
static void write_inert(writer_t *writer, const format_t *format) {
    char *text = NULL;
    size_t size;
    writer->out = alloc_stream(&text, &size);
    format->write(writer);
    fclose(writer->out);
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
