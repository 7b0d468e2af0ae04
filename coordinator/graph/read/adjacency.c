/* A line for each node, with its neighbours. "a b c" is NetworkX's adjacency list; "a: b c" is
 * our own format, in which the neighbours stand in port order. */
#include "common/text.h"
#include "coordinator/graph/read/formats.h"

typedef struct {
    draft_t *draft;
    bytes_t name;
} adjacency_t;

/* The field, less the colon or comma that may follow a name. A quoted name is left whole. */
static const char *name_in(adjacency_t *file, const row_t *row, size_t field) {
    const char *word = row_field(row, field);
    size_t length = strlen(word);
    if (!row_is_quoted(row, field) && text_ends_with(word, field ? "," : ":")) length--;
    file->name.count = 0;
    VEC_APPEND(&file->name, word, length);
    VEC_PUSH(&file->name, '\0');
    return file->name.items;
}

static bool is_punctuation(const row_t *row, size_t field) {
    return !row_is_quoted(row, field) && strcmp(row_field(row, field), field == 1 ? ":" : ",") == 0;
}

static bool has_colon(const row_t *row) {
    return is_punctuation(row, 1) ||
           (!row_is_quoted(row, 0) && text_ends_with(row_field(row, 0), ":"));
}

static bool declare_node(void *context, const row_t *row, err_t *err) {
    adjacency_t *file = context;
    node_t node;
    if (!has_colon(row)) return FAIL(err, "expected \"NODE: NEIGHBOUR NEIGHBOUR ...\"");
    return draft_declare(file->draft, name_in(file, row, 0), &node, err);
}

static bool take_neighbours(void *context, const row_t *row, err_t *err) {
    adjacency_t *file = context;
    draft_t *draft = file->draft;
    bool exact = draft->mentions.count > 0;
    node_t node, to;
    if (!draft_node(draft, name_in(file, row, 0), &node, err)) return false;
    for (uint32_t field = 1, port = 1; field < row->count; field++) {
        if (is_punctuation(row, field)) continue;
        const char *name = name_in(file, row, field);
        if (exact && !names_find(draft->names, name, &to))
            return FAIL(err, "node \"%.200s\" has no line of its own", name);
        if (!draft_node(draft, name, &to, err) || !draft_edge(draft, node, to, err)) return false;
        if (exact && to == node) return FAIL(err, "a port cannot lead to its own node");
        if (exact && !draft->request->drop_ports)
            VEC_PUSH(&draft->claims, (port_claim){node, to, port++, (uint32_t)row->line});
    }
    return true;
}

static bool each_node(draft_t *draft, const char *text, row_taker *take, err_t *err) {
    adjacency_t file = {draft};
    bool ok = rows_each(cursor_on_words(text, "#"), take, &file, err);
    VEC_FREE(&file.name);
    return ok;
}

bool read_adjacency_list(draft_t *draft, const char *text, err_t *err) {
    return each_node(draft, text, take_neighbours, err);
}

bool read_ports(draft_t *draft, const char *text, err_t *err) {
    draft->lists_edges_twice = true;
    return each_node(draft, text, declare_node, err) && read_adjacency_list(draft, text, err);
}

static bool expect_colon(void *context, const row_t *row, err_t *err) {
    ++*(size_t *)context;
    return has_colon(row) || FAIL(err, "no colon");
}

bool looks_like_ports(const graph_request *request, const char *text) {
    (void)request;
    size_t rows = 0;
    err_t ignored;
    return rows_each(cursor_on_words(text, "#"), expect_colon, &rows, &ignored) && rows > 0;
}
