/* Edge lists: SNAP, KONECT, NetworkX, CSV and TSV. */
#include "common/text.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/read/header.h"
#include "coordinator/graph/read/table.h"
#include "coordinator/graph/text/words.h"

#include <ctype.h>

typedef struct {
    draft_t *draft;
    table_t table;
    bool numbered; /* the nodes are numbers, by and large */
    size_t rows;
    bytes_t name;
    row_t resplit;
    size_t odd_line; /* where a table of numbers first has a name that is not one */
    node_t odd_node;
} edge_list_t;

/* Rows of unequal length may be an adjacency list, or names with unquoted delimiters in them. */
static bool check_width(const edge_list_t *list, const row_t *row, err_t *err) {
    const table_t *table = &list->table;
    size_t usual = table->sample.width, last_end = MAX(table->ends[0], table->ends[1]);
    if (row->count <= last_end && table->header)
        return FAIL(err, "column %zu is empty, so the edge lacks an end", last_end + 1);
    if (row->count <= last_end)
        return FAIL(err,
                    "expected two nodes, but the line has %zu field%s; for an adjacency list, "
                    "say --format adjlist",
                    row->count, plural(row->count));
    if (row->count == usual || usual == SAMPLE_COLUMNS || list->draft->request->columns)
        return true;

    bool by_spaces = table->edges.delimiter == ' ';
    if (table->header && row->count <= table->header->fields.count + table->shift &&
        !(by_spaces && last_end > 1))
        return true;
    cell_kind extra = row->count > usual ? cell_kind_of(row_field(row, last_end + 1))
                                         : table->sample.kinds[last_end + 1];
    bool harmless = extra != table->sample.kinds[last_end] && (by_spaces || !table->header);
    return (harmless && last_end == 1) ||
           FAIL(err,
                "this line has %zu fields, but others have %zu; quote names that hold the "
                "delimiter, or say --columns %zu,%zu to ignore the rest, or --format adjlist if "
                "all are neighbours",
                row->count, usual, table->ends[0] + 1, table->ends[1] + 1);
}

/* A spreadsheet shows 123456789012 as 1.23457E+11, and saves it so. */
static bool is_rounded(const char *name) {
    const char *exponent = strstr(name, "E+");
    double number;
    return exponent && exponent - name <= 8 && word_to_number(name, &number) && number >= 1e11;
}

static bool check_number(const char *name, err_t *err) {
    if (cell_is_missing_value(name))
        return FAIL(err, "\"%s\" stands among numbers; if it is a node's name, quote it", name);
    return !is_rounded(name) ||
           FAIL(err, "\"%s\" was rounded by a spreadsheet; save the column as text", name);
}

/* Trimmed, and marked with its side if the sides are numbered separately. */
static const char *name_in(edge_list_t *list, const row_t *row, size_t end) {
    const char *cell = row_field(row, list->table.ends[end]);
    cell += strspn(cell, " \t");
    size_t length = strlen(cell);
    while (length > 0 && isspace((unsigned char)cell[length - 1])) length--;
    list->name.count = 0;
    if (list->table.bipartite) VEC_PUSH(&list->name, "LR"[end]);
    VEC_APPEND(&list->name, cell, length);
    VEC_PUSH(&list->name, '\0');
    return list->name.items;
}

static bool take_end(edge_list_t *list, const row_t *row, size_t end, node_t *node, err_t *err) {
    size_t column = list->table.ends[end];
    const char *name = name_in(list, row, end);
    if (!*name) return FAIL(err, "column %zu is empty, so the edge lacks an end", column + 1);
    if (*name == '#' && cell_is_missing_value(name))
        return FAIL(err, "%s is a spreadsheet's error, not a node", name);
    if (!list->numbered || word_is_integer(name)) return draft_node(list->draft, name, node, err);

    word_t digits;
    if (!row_is_quoted(row, column) && !check_number(name, err)) return false;
    if (word_to_whole(name, &digits)) return draft_node(list->draft, digits.text, node, err);
    if (!draft_node(list->draft, name, node, err)) return false;
    if (!list->odd_line) {
        list->odd_line = row->line;
        list->odd_node = *node;
    }
    return true;
}

/* Files that were joined end to end repeat their header. */
static bool repeats_header(const table_t *table, const row_t *row) {
    const row_t *header = table->header;
    return header && row->text.count == header->text.count && !word_is_integer(row_field(row, 0)) &&
           memcmp(row->text.items, header->text.items, row->text.count) == 0;
}

static bool is_total(const edge_list_t *list, const row_t *row) {
    const char *first = row_field(row, 0);
    if (list->rows == 0 || isdigit((unsigned char)*first) ||
        !word_key_in(first, "total totals grandtotal"))
        return false;
    cursor_t rest = list->table.edges;
    rest.at = strchrnul(row->raw, '\n');
    node_t node;
    return !cursor_find_row(&rest) && !names_find(list->draft->names, first, &node) &&
           (list->numbered || cell_kind_of(row_field(row, 1)) != CELL_TEXT);
}

/* In a list of numbers with tabs, a line that was edited by hand may have spaces. */
static const row_t *with_spaces_for_tabs(edge_list_t *list, const row_t *row) {
    if (!list->numbered || list->table.edges.delimiter != '\t' || !strchr(row_field(row, 0), ' '))
        return row;
    cursor_t cursor = {row->raw, row->line - 1, ' ', list->table.edges.comments};
    err_t ignored;
    bool fits = row_read(&list->resplit, &cursor, &ignored) &&
                list->resplit.count == list->table.sample.width &&
                word_is_integer(row_field(&list->resplit, 0));
    return fits ? &list->resplit : row;
}

static bool take_row(void *context, const row_t *row, err_t *err) {
    edge_list_t *list = context;
    const table_t *table = &list->table;
    if (row_is_rule(row)) return true;
    if (repeats_header(table, row) || is_total(list, row)) {
        input_note(&list->draft->input, "skipped line %zu, a header or a total", row->line);
        return true;
    }
    edge_t edge;
    row = with_spaces_for_tabs(list, row);
    if (!check_width(list, row, err) || !take_end(list, row, 0, &edge.from, err) ||
        !take_end(list, row, 1, &edge.to, err))
        return false;
    list->rows++;
    for (size_t end = 0; table->has_ports && end < 2; end++)
        draft_port(list->draft, edge, end, row_field(row, table->ports[end]), row->line);
    return draft_edge(list->draft, edge.from, edge.to, err);
}

/* A hashtag or a spreadsheet's #N/A at the start of a row looks like a comment. */
static bool check_comments(const edge_list_t *list, err_t *err) {
    const draft_t *draft = list->draft;
    if (draft->request->comments) return true;
    bool names_look_so = false;
    for (node_t node = 0; node < draft->node_count; node++)
        names_look_so |= strchr("#%", *names_at(draft->names, node)) != NULL;
    size_t doubtful = 0;
    for (cursor_t cursor = list->table.edges; *cursor.at && !doubtful; cursor_skip_line(&cursor)) {
        if (!strchr("#%", *cursor.at) || !cursor_at_comment(&cursor) ||
            strchr("#%! \t\n", cursor.at[1]))
            continue;
        if (memchr(cursor.at, list->table.edges.delimiter, strcspn(cursor.at, "\n")))
            doubtful = cursor.lines_passed + 1;
    }
    if (!doubtful) return true;
    err_set(err,
            "line %zu may be a comment or an edge; --comments none reads it as an edge, and "
            "--comments '#%%' as a comment",
            doubtful);
    if (!names_look_so && draft->node_count)
        input_note(&draft->input, "%s (the default)", err->text);
    return !names_look_so && draft->node_count;
}

/* "4 3" above three edges among four nodes may be their counts. */
static bool check_first_row_for_counts(const edge_list_t *list, const row_t *first, err_t *err) {
    const draft_t *draft = list->draft;
    uint64_t nodes, edges, name, lowest = UINT64_MAX, highest = 0;
    if (first->count != 2 || !text_to_unsigned(row_field(first, 0), &nodes) ||
        !text_to_unsigned(row_field(first, 1), &edges) || edges + 1 != list->rows || edges < 2)
        return true;
    for (size_t arc = nodes == edges ? 0 : 2; arc < 2 * draft->edges.count; arc++) {
        edge_t edge = draft->edges.items[arc / 2];
        if (!text_to_unsigned(names_at(draft->names, arc % 2 ? edge.to : edge.from), &name))
            return true;
        lowest = MIN(lowest, name);
        highest = MAX(highest, name);
    }
    if (highest + (lowest == 0) > nodes || lowest > 1) return true;
    err_set(err,
            "line %zu may be an edge, or count the nodes and edges; --header yes skips it, and "
            "--header no reads it as an edge",
            first->line);
    bool leads_on = strcmp(row_field(first, 1), row_field(first + 1, 0)) == 0;
    if (edges > 2 && !leads_on) return false;
    input_note(&draft->input, "%s (the default)", err->text);
    return true;
}

/* The names in a header would make an edge that touches no other. */
static void note_lone_first_edge(const edge_list_t *list, const row_t *first) {
    const edges_t *edges = &list->draft->edges;
    if (list->numbered || edges->count < 2 || edges->items[0].to != 1) return;
    for (size_t i = 1; i < edges->count; i++)
        if (MIN(edges->items[i].from, edges->items[i].to) <= 1) return;
    input_note(&list->draft->input,
               "line %zu is an edge that touches no other; if it is a header, say --header yes",
               first->line);
}

/* "BRCA1 BRCA2" looks like a header until one of them comes again, perhaps far down. */
static bool check_guessed_header(const edge_list_t *list, err_t *err) {
    const row_t *header = list->table.header;
    const graph_request *request = list->draft->request;
    size_t ends[2];
    if (!header || request->header || request->columns || list->numbered ||
        header_names_ends(header, ends))
        return true;
    for (size_t end = 0; end < 2; end++) {
        node_t node;
        const char *cell = row_field(header, list->table.ends[end] - list->table.shift);
        if (names_find(list->draft->names, cell, &node))
            return FAIL(err,
                        "line %zu looks like a header, but \"%.100s\" is a node too; say --header "
                        "yes or --header no",
                        header->line, cell);
    }
    return true;
}

static bool check_reading(const edge_list_t *list, err_t *err) {
    const table_t *table = &list->table;
    if (!check_comments(list, err)) return false;
    if (list->rows == 0) return FAIL(err, "the file has no edges");
    if (!check_guessed_header(list, err)) return false;
    if (list->odd_line)
        input_note(&list->draft->input, "line %zu: \"%s\" is a node too, though most are numbers",
                   list->odd_line, names_at(list->draft->names, list->odd_node));
    if (table->header || list->draft->request->header ||
        table->first_row + 1 >= table->sample.rows.count)
        return true;
    const row_t *first = &table->sample.rows.items[table->first_row];
    note_lone_first_edge(list, first);
    return check_first_row_for_counts(list, first, err);
}

static bool holds_integers(const table_t *table, size_t end) {
    size_t column = table->ends[end];
    return column < SAMPLE_COLUMNS && table->sample.kinds[column] == CELL_INTEGER;
}

bool read_edge_list(draft_t *draft, const char *text, err_t *err) {
    edge_list_t list = {draft};
    bool ok = table_open(&list.table, draft, text, err);
    list.numbered =
        !list.table.bipartite && holds_integers(&list.table, 0) && holds_integers(&list.table, 1);
    if (list.table.bipartite)
        input_note(&draft->input, "the graph is bipartite; its nodes are L1, L2... and R1, R2...");
    ok = ok && rows_each(list.table.edges, take_row, &list, err) && check_reading(&list, err);
    table_clear(&list.table);
    VEC_FREE(&list.name);
    row_clear(&list.resplit);
    return ok;
}
