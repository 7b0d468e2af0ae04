/* METIS: "NODES EDGES [FORMAT [WEIGHTS]]", and then a line for each node with its neighbours. */
#include "common/random.h"
#include "coordinator/graph/read/formats.h"

#include <ctype.h>

typedef struct {
    draft_t *draft;
    cursor_t cursor;
    row_t row;
    uint64_t declared_nodes, declared_edges;
    size_t first_field, stride; /* which skip the weights of nodes and of edges */
    size_t filled_lines, lines; /* after the header, without comments */
    bool skips_blanks;          /* otherwise a blank line is a node with no edges */
    size_t header_fields;
    bool ragged;           /* some line has more or fewer fields than the header */
    VEC(uint64_t) balance; /* by node: a hash of whom it lists, less one of who lists it */
} metis_t;

static bool read_header(metis_t *file, err_t *err) {
    const row_t *row = &file->row;
    uint64_t format = 0, weights = 1;
    /* Lines of text above it are a title. */
    while (cursor_find_row(&file->cursor) && isalpha((unsigned char)*file->cursor.at))
        cursor_skip_line(&file->cursor);
    if (!row_read(&file->row, &file->cursor, err) ||
        !row_number(row, 0, "the number of nodes", &file->declared_nodes, err) ||
        !row_number(row, 1, "the number of edges", &file->declared_edges, err) ||
        (row->count > 2 && !row_number(row, 2, "the format", &format, err)) ||
        (row->count > 3 && !row_number(row, 3, "the number of weights", &weights, err)))
        return false;
    if (row->count > 4 || format > 111 || format / 10 % 10 > 1 || format % 10 > 1 ||
        weights > UINT16_MAX)
        return FAIL(err, "expected \"NODES EDGES\", and perhaps a format such as 011");
    file->first_field = format / 100 + format / 10 % 10 * MAX(weights, 1);
    file->header_fields = row->count;
    file->stride = 1 + format % 10;
    return graph_check_size(file->declared_nodes, file->declared_edges, err);
}

static void count_lines(metis_t *file) {
    for (cursor_t cursor = file->cursor; *cursor.at; cursor_skip_line(&cursor)) {
        if (cursor_at_comment(&cursor)) continue;
        file->lines++;
        file->filled_lines += !cursor_at_blank(&cursor);
    }
    file->skips_blanks = file->filled_lines >= file->declared_nodes;
}

static void weigh(metis_t *file, node_t node, uint64_t weight) {
    while (file->balance.count <= node) VEC_PUSH(&file->balance, 0);
    file->balance.items[node] += weight;
}

static bool take_node(metis_t *file, node_t node, err_t *err) {
    const row_t *row = &file->row;
    if (row->count < file->first_field || (row->count - file->first_field) % file->stride)
        return FAIL(err, "a weight is missing");
    file->ragged |= row->count > 0 && row->count != file->header_fields;
    bool ok = draft_count_nodes(file->draft, node + 1, err);
    for (size_t field = file->first_field; ok && field < row->count; field += file->stride) {
        node_t to;
        if (!draft_numbered_node(file->draft, row, field, file->declared_nodes, &to, err))
            return false;
        weigh(file, node, random_mix(to + 1));
        weigh(file, to, -random_mix(node + 1));
        if (node <= to) ok = draft_edge(file->draft, node, to, err);
    }
    return ok;
}

static bool read_nodes(metis_t *file, err_t *err) {
    for (node_t node = 0; *file->cursor.at;) {
        bool surplus = file->skips_blanks || node >= file->declared_nodes;
        if (cursor_at_comment(&file->cursor) || (surplus && cursor_at_blank(&file->cursor)))
            cursor_skip_line(&file->cursor);
        else if (!row_read(&file->row, &file->cursor, err) || !take_node(file, node++, err))
            return FAIL_IN(err, "line %zu", file->row.line);
    }
    for (node_t node = 0; node < file->balance.count; node++)
        if (file->balance.items[node] != 0)
            return FAIL(err,
                        "node %u and its neighbours do not list each other; mind that a blank "
                        "line is a node with no edges",
                        node + 1);
    return true;
}

static void close_file(metis_t *file) {
    row_clear(&file->row);
    VEC_FREE(&file->balance);
}

static bool open_file(metis_t *file, draft_t *draft, const char *text, err_t *err) {
    *file = (metis_t){draft, cursor_on_words(text, "%#")};
    draft->first_number = 1;
    if (!read_header(file, err)) return FAIL_IN(err, "line %zu", file->row.line);
    count_lines(file);
    return true;
}

bool read_metis(draft_t *draft, const char *text, err_t *err) {
    metis_t file;
    bool ok = open_file(&file, draft, text, err) && read_nodes(&file, err);
    close_file(&file);
    size_t edges = draft->edges.count;
    return ok && draft_check_count(draft, "nodes", file.declared_nodes, draft->node_count, err) &&
           (file.declared_edges == 2 * edges ||
            draft_check_count(draft, "edges", file.declared_edges, edges, err));
}

/* Its first line could be an edge, so only the whole file tells. A short list of edges may be
 * symmetric in this way by chance, so where the lines are alike, the counts must be exact. */
bool looks_like_metis(const graph_request *request, const char *text) {
    enum { LEEWAY = 2 };
    draft_t trial = {.request = request, .input.quiet = true};
    metis_t file;
    err_t ignored;
    bool fits = open_file(&file, &trial, text, &ignored) &&
                file.filled_lines <= file.declared_nodes + LEEWAY &&
                file.declared_nodes <= file.lines + LEEWAY && read_nodes(&file, &ignored) &&
                trial.edges.count > 0 && trial.loop_count == 0 &&
                (file.ragged || (file.declared_nodes == trial.node_count &&
                                 file.declared_edges == trial.edges.count));
    close_file(&file);
    draft_clear(&trial);
    return fits;
}
