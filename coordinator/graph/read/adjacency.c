/* A line for each node, with its neighbours. "a b c" is NetworkX's adjacency list; "a: b c" is
 * our own format, in which the neighbours stand in port order. NetworkX's multiline form has
 * "a 2", and then a line for each of the two neighbours. */
#include "common/text.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/read/table.h"
#include "coordinator/graph/text/words.h"

typedef struct {
    draft_t *draft;
    cursor_t cursor;
    bool by_networkx; /* which adds no punctuation, and gives each node one line */
    bool has_ports;
    bytes_t name;

    node_t node; /* in the multiline form: whose neighbours come next, and how many */
    uint64_t awaited;
} adjacency_t;

/* The field, less the colon or comma that may follow a name. A quoted name is left whole. */
static const char *name_in(adjacency_t *file, const row_t *row, size_t field) {
    const char *word = row_field(row, field);
    size_t length = strlen(word);
    if (!file->by_networkx && !row_is_quoted(row, field) && text_ends_with(word, field ? "," : ":"))
        length--;
    file->name.count = 0;
    VEC_APPEND(&file->name, word, length);
    VEC_PUSH(&file->name, '\0');
    return file->name.items;
}

static bool is_mark(const row_t *row, size_t field, const char *marks) {
    return !row_is_quoted(row, field) && word_in(row_field(row, field), marks);
}

static bool is_punctuation(const adjacency_t *file, const row_t *row, size_t field) {
    if (!*row_field(row, field)) return !row_is_quoted(row, field);
    return !file->by_networkx && is_mark(row, field, field == 1 ? ": -> =>" : ",");
}

static bool has_colon(const row_t *row) {
    return is_mark(row, 1, ":") ||
           (!row_is_quoted(row, 0) && text_ends_with(row_field(row, 0), ":"));
}

/* What was not split where it should have been, such as "2,3" or "[2". */
static bool holds_several(const char *name) {
    return strpbrk(name, ",;:|[] ") && !name[strspn(name, "0123456789,;:|[] ")] &&
           strpbrk(name, "0123456789");
}

static bool take_name(adjacency_t *file, const row_t *row, size_t field, node_t *node, err_t *err) {
    const char *name = name_in(file, row, field);
    bool is_bare = !row_is_quoted(row, field);
    if (is_bare && !*name) return FAIL(err, "a node has an empty name");
    if (is_bare && cell_is_dictionary(name))
        return FAIL(err, "an edge's data stands in place of a node; if it is a name, quote it");
    if (is_bare && !file->by_networkx && !file->draft->request->delimiter && holds_several(name))
        return FAIL(err, "\"%.100s\" seems to be no single name; quote it, or say --delimiter",
                    name);
    return draft_node(file->draft, name, node, err);
}

static bool declare_node(void *context, const row_t *row, err_t *err) {
    adjacency_t *file = context;
    node_t node;
    return draft_declare(file->draft, name_in(file, row, 0), &node, err);
}

static bool take_neighbours(void *context, const row_t *row, err_t *err) {
    adjacency_t *file = context;
    draft_t *draft = file->draft;
    bool declared = draft->mentions.count > 0, exact = file->has_ports;
    node_t node, to;
    if (!take_name(file, row, 0, &node, err)) return false;
    for (uint32_t field = 1, port = 1; field < row->count; field++) {
        if (is_punctuation(file, row, field)) continue;
        if (declared && !names_find(draft->names, name_in(file, row, field), &to))
            return FAIL(err, "node \"%.200s\" has no line of its own", file->name.items);
        if (!take_name(file, row, field, &to, err) || !draft_edge(draft, node, to, err))
            return false;
        if (exact && to == node) return FAIL(err, "a port cannot lead to its own node");
        if (exact && !draft->request->drop_ports)
            VEC_PUSH(&draft->claims, (port_claim){node, to, port++, (uint32_t)row->line});
    }
    return true;
}

static bool take_multiline(void *context, const row_t *row, err_t *err) {
    adjacency_t *file = context;
    node_t to;
    if (file->awaited == 0)
        return (row->count == 2 || FAIL(err, "expected a node and the number of its neighbours")) &&
               row_number(row, 1, "the number of neighbours", &file->awaited, err) &&
               draft_node(file->draft, row_field(row, 0), &file->node, err);
    file->awaited--;
    if (row->count != 2 || !cell_is_dictionary(row_field(row, 1)))
        return FAIL(err, "expected a neighbour and the edge's data; quote names that have spaces");
    return draft_node(file->draft, row_field(row, 0), &to, err) &&
           draft_edge(file->draft, file->node, to, err);
}

/* Whether a first line with a number other than 0 is followed by one with an edge's data. */
static bool is_multiline(cursor_t cursor) {
    row_t row = {0};
    bool found;
    while ((found = row_next(&row, &cursor)) && is_mark(&row, row.count - 1, "0")) continue;
    found = found && word_is_integer(row_field(&row, row.count - 1)) && row_next(&row, &cursor) &&
            cell_is_dictionary(row_field(&row, row.count - 1));
    row_clear(&row);
    return found;
}

/* Whether each node has one line, and some has a neighbour. The error says where that fails. */
static bool is_closed(const adjacency_t *file, cursor_t cursor, err_t *err) {
    draft_t trial = {file->draft->request, .input.quiet = true};
    adjacency_t copy = {&trial, .by_networkx = file->by_networkx};
    bool closed = rows_each(cursor, declare_node, &copy, err) &&
                  rows_each(cursor, take_neighbours, &copy, err) &&
                  (trial.edges.count > 0 || file->by_networkx);
    VEC_FREE(&copy.name);
    draft_clear(&trial);
    return closed;
}

static bool is_never_header(const row_t *row) {
    (void)row;
    return false;
}

/* Spaces are the custom, and stay so where they give each node a line. */
static void choose_delimiter(adjacency_t *file) {
    cursor_t other = file->cursor;
    err_t ignored;
    other.delimiter = guess_delimiter(&other, is_never_header).delimiter;
    for (const char *mark = ",;|"; other.delimiter == ' ' && *mark; mark++)
        if (strchr(other.at, *mark) && !strchr(other.at, ' ')) other.delimiter = *mark;
    if (other.delimiter == ' ') return;
    row_t first = {0};
    bool has_colons =
        row_next(&first,
                 &(cursor_t){.at = other.at, .comments = other.comments, .delimiter = ' '}) &&
        has_colon(&first);
    row_clear(&first);
    if (!is_multiline(other) && (has_colons || is_closed(file, file->cursor, &ignored) ||
                                 (other.delimiter == '\t' && !is_closed(file, other, &ignored))))
        return;
    file->cursor = other;
    if (other.delimiter != '\t')
        input_note(&file->draft->input, "split the fields at \"%c\"; --delimiter names another",
                   other.delimiter);
}

static bool mentions_below(cursor_t cursor, const row_t *header) {
    row_t row = {0};
    bool found = false;
    while (!found && row_next(&row, &cursor))
        for (size_t field = 0; field < row.count; field++)
            found |= strcmp(row_field(&row, field), row_field(header, 0)) == 0 ||
                     strcmp(row_field(&row, field), row_field(header, 1)) == 0;
    row_clear(&row);
    return found;
}

static bool looks_like_header(const row_t *row) {
    return !has_colon(row) && word_key_in(row_field(row, 0), "node vertex id name source from") &&
           word_key_in(row_field(row, 1), "neighbours neighbors neighbour1 neighbor1 adjacent "
                                          "adjacency target targets to");
}

static void pass_header(adjacency_t *file) {
    const char *told = file->draft->request->header;
    cursor_t below = file->cursor;
    row_t row = {0};
    if (row_next(&row, &below) &&
        (told ? strcmp(told, "yes") == 0
              : !file->by_networkx && looks_like_header(&row) && !mentions_below(below, &row))) {
        if (!told) row_note_skipped(&row, &file->draft->input, "header", "--header no reads it");
        file->cursor = below;
    }
    row_clear(&row);
}

/* NetworkX writes three lines of comments and no others, so below them "#" starts a name. */
static void pass_networkx_comments(adjacency_t *file) {
    cursor_t cursor = file->cursor;
    cursor_skip_line(&cursor);
    file->by_networkx = *file->cursor.at == '#' && text_after(cursor.at, "# GMT ");
    if (!file->by_networkx || file->draft->request->comments) return;
    cursor_skip_line(&cursor);
    if (*cursor.at == '#') cursor_skip_line(&cursor);
    file->cursor = cursor;
    if (!strstr(cursor.at, "# ")) file->cursor.comments = "";
}

static bool read_lists(adjacency_t *file, err_t *err) {
    if (is_multiline(file->cursor))
        return rows_each(file->cursor, take_multiline, file, err) &&
               (file->awaited == 0 || FAIL(err, "the last node lacks neighbours: it is cut short"));
    if (file->by_networkx && !file->draft->request->delimiter &&
        !is_closed(file, file->cursor, err))
        return FAIL(err,
                    "%s, though NetworkX gives each one; quote names that have spaces, or if the "
                    "file is whole, say --delimiter",
                    err->text);
    return rows_each(file->cursor, take_neighbours, file, err);
}

bool read_adjacency_list(draft_t *draft, const char *text, err_t *err) {
    adjacency_t file = {draft};
    if (!table_cursor(&file.cursor, draft->request, text, "#", err)) return false;
    pass_networkx_comments(&file);
    if (!draft->request->delimiter) choose_delimiter(&file);
    pass_header(&file);
    bool ok = read_lists(&file, err);
    VEC_FREE(&file.name);
    return ok;
}

static bool expect_colon(void *context, const row_t *row, err_t *err) {
    ++*(size_t *)context;
    return has_colon(row) || FAIL(err, "expected \"NODE: NEIGHBOUR NEIGHBOUR ...\"");
}

bool read_ports(draft_t *draft, const char *text, err_t *err) {
    adjacency_t file = {draft, cursor_on_words(text, "#"), .has_ports = true};
    size_t rows = 0;
    draft->lists_edges_twice = true;
    bool ok = rows_each(file.cursor, expect_colon, &rows, err) &&
              rows_each(file.cursor, declare_node, &file, err) &&
              rows_each(file.cursor, take_neighbours, &file, err);
    VEC_FREE(&file.name);
    return ok;
}

bool looks_like_ports(const graph_request *request, const char *text) {
    (void)request;
    size_t rows = 0;
    err_t ignored;
    return rows_each(cursor_on_words(text, "#"), expect_colon, &rows, &ignored) && rows > 0;
}

bool looks_like_multiline(const graph_request *request, const char *text) {
    cursor_t cursor = cursor_on_words(text, "#");
    draft_t trial = {request, .input.quiet = true};
    adjacency_t file = {&trial};
    err_t ignored;
    bool fits = strchr(text, '{') && rows_each(cursor, take_multiline, &file, &ignored) &&
                trial.edges.count > 0;
    draft_clear(&trial);
    return fits;
}
