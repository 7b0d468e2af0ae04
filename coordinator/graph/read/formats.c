#include "coordinator/graph/read/formats.h"

#include "common/text.h"
#include "coordinator/graph/text/words.h"

#include <pthread.h>
#include <regex.h>
#include <strings.h>

typedef struct {
    const char *name, *extensions;
    graph_reader *read;
    const char *signature; /* a pattern that some line near the top starts with */
    format_test *test;
} format_t;

#define GAP "[[:space:]]*"
#define DOT_NAME "(\"[^\"]*\"|[^[:space:]{\",;]*)"

/* In the order in which they are tried. */
static const format_t formats[] = {
    {"graphml", "graphml xml", read_graphml,
     "<(\\?xml |!--|!DOCTYPE |([a-z]+:)?graphml[[:space:]>])"},
    {"json", "json", read_node_link, "\\{" GAP "\"[^\"]*\"" GAP ":|\\[" GAP "[[{]"},
    {"dot", "dot gv", read_dot,
     "(/\\*.*\\*/ *)?(strict" GAP ")?(di)?graph" GAP DOT_NAME GAP "\\{([^}']|$)"},
    {"gml", "gml", read_gml, "((Creator|Version) .*)?graph" GAP "\\["},
    {"mtx", "mtx mm", read_matrix_market, "%+ *MatrixMarket"},
    {"pajek", "net paj pajek", read_pajek, "\\* *vertices[ \t]+[0-9]"},
    {"dimacs", "col clq gr dimacs", read_dimacs,
     "p[ \t]+(edges?|col|clq|sp|max|min|asn|tw|td|ds)[ \t]+[0-9]+[ \t]+[0-9]"},
    {"movingai", "map", read_movingai, "(height|width)[ \t]+[0-9]+" GAP "map[ \t]*$"},
    {"graph6", "g6 s6 d6 graph6 sparse6", read_graph6, ">>(graph|sparse|digraph)6<<",
     looks_like_graph6},
    {"adjlist", "adjlist", read_adjacency_list},
    {"ports", "ports", read_ports, .test = looks_like_ports},
    {"csv", "csv", read_edge_list},
    {"edgelist", "edgelist edges el tsv", read_edge_list},
    {"metis", "graph metis", read_metis, .test = looks_like_metis},
};

static const format_t *format_named(const char *name) {
    for (size_t i = 0; name && i < COUNT_OF(formats); i++)
        if (strcmp(formats[i].name, name) == 0) return &formats[i];
    return NULL;
}

const char *format_of_path(const char *path) {
    char *copy = alloc_string(path), *dot = strrchr(copy, '.');
    if (dot && strcasecmp(dot, ".gz") == 0) {
        *dot = '\0';
        dot = strrchr(copy, '.');
    }
    const char *name = NULL;
    for (size_t i = 0; dot && i < COUNT_OF(formats); i++)
        if (word_in(dot + 1, formats[i].extensions)) name = formats[i].name;
    free(copy);
    return name;
}

static regex_t signatures[COUNT_OF(formats)];
static bool compiled[COUNT_OF(formats)];

static void compile_signatures(void) {
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (!formats[i].signature) continue;
        char *pattern = alloc_printf("^[ \t]*(%s)", formats[i].signature);
        compiled[i] = regcomp(&signatures[i], pattern, REG_EXTENDED | REG_ICASE | REG_NEWLINE) == 0;
        free(pattern);
    }
}

/* The earliest signature wins: a later one may be in a label or a comment. */
static const format_t *format_by_signature(const char *text) {
    enum { HEAD_BYTES = 1 << 15 };
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, compile_signatures);
    char *head = alloc_printf("%.*s", HEAD_BYTES, text);
    const format_t *best = NULL;
    regmatch_t earliest = {HEAD_BYTES}, match;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (!compiled[i] || regexec(&signatures[i], head, 1, &match, 0) != 0 ||
            match.rm_so >= earliest.rm_so)
            continue;
        earliest = match;
        best = &formats[i];
    }
    free(head);
    return best;
}

/* A signature counts for more than the name, and the name for more than the look of the text. */
static const format_t *guess_format(const graph_request *request, const char *text) {
    const format_t *format = format_by_signature(text);
    if (!format) format = format_named(format_of_path(request->source));
    bool told_of_table = request->columns || request->header || request->delimiter;
    for (size_t i = 0; !format && !told_of_table && i < COUNT_OF(formats); i++)
        if (formats[i].test && formats[i].test(request, text)) format = &formats[i];
    return format ? format : format_named("edgelist");
}

/* Keeps the line ends, so that messages give the file's own line numbers. */
static const char *without_first_lines(char *text, uint64_t count) {
    cursor_t cursor = {.at = text};
    while (*cursor.at && cursor.lines_passed < count) cursor_skip_line(&cursor);
    size_t length = (size_t)(cursor.at - text);
    return memset(text + length - cursor.lines_passed, '\n', cursor.lines_passed);
}

static bool read_text(draft_t *draft, const char *text, err_t *err) {
    const graph_request *request = draft->request;
    if (!text[strspn(text, " \t\n")]) return FAIL(err, "the file is empty");
    if (text_after(text, "version https://git-lfs"))
        return FAIL(err, "this is a Git LFS pointer; `git lfs pull` fetches the file itself");
    const format_t *format =
        request->format ? format_named(request->format) : guess_format(request, text);
    if (!format) return FAIL(err, "unknown format \"%s\"", request->format);
    if (format->read(draft, text, err)) return true;
    if (request->format || format->read == read_edge_list) return false;
    return FAIL(err, "%s (read as %s; --format names another)", err->text, format->name);
}

graph_t *graph_read(const graph_request *request, const input_t *input, bytes_t *bytes,
                    err_t *err) {
    char *text = input_decode(input, bytes, err);
    if (!text) return NULL;
    draft_t draft = {.request = request, .input = *input};
    bool ok = read_text(&draft, without_first_lines(text, request->skip_lines), err);
    free(text);
    graph_t *graph = ok ? draft_finish(&draft, err) : NULL;
    draft_clear(&draft);
    return graph;
}
