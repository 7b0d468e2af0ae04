/* Which two columns of an edge list hold an edge's ends. */
#include "common/text.h"
#include "coordinator/graph/read/header.h"
#include "coordinator/graph/read/table.h"
#include "coordinator/graph/text/words.h"

#include <strings.h>

static bool split_option(const char *columns, row_t *names) {
    cursor_t cursor = {.at = columns, .delimiter = ',', .comments = ""};
    err_t ignored;
    return row_read(names, &cursor, &ignored) && names->count == 2;
}

static bool find_by_name(const row_t *header, const char *name, size_t *column) {
    for (*column = 0; header && *column < header->count; ++*column)
        if (strcasecmp(row_field(header, *column), name) == 0) return true;
    return false;
}

bool table_row_has_columns(const row_t *row, const char *columns) {
    row_t names = {0};
    size_t column;
    bool has = columns && split_option(columns, &names) && !word_is_integer(row_field(&names, 0)) &&
               find_by_name(row, row_field(&names, 0), &column) &&
               find_by_name(row, row_field(&names, 1), &column);
    row_clear(&names);
    return has;
}

static bool find_given(const table_t *table, const char *name, size_t *column, err_t *err) {
    uint64_t number;
    if (text_to_unsigned(name, &number)) {
        *column = (size_t)number - 1;
        return number > 0 || FAIL(err, "--columns counts from 1");
    }
    if (!find_by_name(table->header, name, column))
        return FAIL(err, "--columns: no column is called \"%.100s\"", name);
    *column += table->shift;
    return true;
}

static bool use_given(table_t *table, const char *columns, err_t *err) {
    row_t names = {0};
    bool ok = (split_option(columns, &names) || FAIL(err, "--columns takes two, as in 2,3")) &&
              find_given(table, row_field(&names, 0), &table->ends[0], err) &&
              find_given(table, row_field(&names, 1), &table->ends[1], err) &&
              (table->ends[0] != table->ends[1] || FAIL(err, "--columns names one column twice"));
    row_clear(&names);
    return ok;
}

static bool use_header(table_t *table) {
    if (!table->header) return false;
    size_t index = (size_t)(table->header - table->sample.rows.items);
    if (!header_names_ends(table->header, table->ends) &&
        !header_hints_at_ends(&table->sample, index, table->ends))
        return false;
    table->has_ports = header_find_pair(table->header, port_keys, table->ports);
    for (size_t end = 0; end < 2; end++) {
        table->ends[end] += table->shift;
        table->ports[end] += table->shift;
    }
    return true;
}

/* Nothing but 0 and 1; or the same labels across and down; or square, with a diagonal of 0. */
static bool looks_like_matrix(const table_t *table) {
    const sample_t *sample = &table->sample;
    size_t count = sample->rows.count - table->first_row;
    const row_t *rows = sample->rows.items + table->first_row, *top = sample->rows.items;
    bool square = count == rows->count || sample->rows.count == SAMPLE_ROWS;
    bool binary = true, labelled = top->count > 3 && top->count <= sample->rows.count;
    for (size_t i = 0; i < count; i++) {
        square &= strtod(row_field(&rows[i], i), NULL) == 0 && rows[i].count >= count;
        for (size_t column = 0; binary && column < rows[i].count; column++)
            binary = word_in(row_field(&rows[i], column), "0 1 0.0 1.0");
    }
    for (size_t i = 1; labelled && i < top->count; i++)
        labelled = strcmp(row_field(top, i), row_field(&top[i], 0)) == 0;
    labelled &= top->count == sample->rows.count && cell_kind_of(row_field(top, 0)) != CELL_INTEGER;
    return labelled ||
           (count >= 3 && rows->count >= 3 && sample->kinds[0] != CELL_TEXT && (binary || square));
}

typedef struct {
    size_t items[SAMPLE_COLUMNS], count;
} columns_t;

static columns_t possible_ends(const table_t *table) {
    columns_t columns = {.count = 0};
    for (size_t column = table->shift; column < table->sample.width; column++) {
        cell_kind kind = table->sample.kinds[column];
        const char *name = table->header ? row_field(table->header, column - table->shift) : "?";
        if ((kind == CELL_INTEGER || kind == CELL_TEXT) && *name && !header_names_attribute(name))
            columns.items[columns.count++] = column;
    }
    return columns;
}

/* The two ends of a connected graph's edges have nodes in common. Returns how many pairs do. */
static size_t find_meeting_columns(table_t *table, const columns_t *columns) {
    enum { COLUMNS_TRIED = 8 };
    size_t pairs = 0;
    for (size_t b = 1; b < MIN(columns->count, COLUMNS_TRIED); b++) {
        for (size_t a = 0; a < b; a++) {
            size_t left = columns->items[a], right = columns->items[b];
            if (!sample_columns_meet(&table->sample, table->first_row, left, right)) continue;
            if (pairs++ > 0) continue;
            table->ends[0] = left;
            table->ends[1] = right;
        }
    }
    return pairs;
}

static bool guess_ends(table_t *table, const columns_t *columns) {
    if (columns->count < 2) return false;
    const cell_kind *kinds = table->sample.kinds;
    size_t a = table->ends[0] = columns->items[0], b = table->ends[1] = columns->items[1];
    bool by_custom = !table->header && kinds[a] == kinds[b];
    if (columns->count == 2 || (by_custom && kinds[a] == CELL_INTEGER)) return true;
    size_t pairs = find_meeting_columns(table, columns);
    if (pairs == 0) return by_custom;
    return pairs == 1 || (!table->header && table->ends[0] == a && table->ends[1] == b);
}

static bool holds_node_and_weight(const table_t *table) {
    for (size_t column = 0; table->header && column < 2; column++)
        if (word_key_in(row_field(table->header, column), "weight cost distance length"))
            return true;
    return (table->sample.kinds[0] == CELL_REAL) != (table->sample.kinds[1] == CELL_REAL);
}

bool table_choose_columns(table_t *table, const draft_t *draft, err_t *err) {
    if (draft->request->columns) return use_given(table, draft->request->columns, err);
    if (use_header(table)) return true;
    table->ends[0] = 0;
    table->ends[1] = 1;
    if (table->sample.width == 2 && holds_node_and_weight(table))
        return FAIL(
            err,
            "one of the two columns seems to hold weights; if both hold nodes, say --columns 1,2");
    if (table->sample.width <= 2 || table->bipartite) return true;
    if (looks_like_matrix(table))
        return FAIL(err, "this looks like an adjacency matrix; save it as Matrix Market or as a "
                         "list of edges, or if it is one, say --columns 1,2");
    columns_t columns = possible_ends(table);
    if (!guess_ends(table, &columns))
        return FAIL(err,
                    "line %zu: cannot tell which two of the %zu columns hold an edge's ends; name "
                    "them, as in --columns 1,2",
                    table->sample.rows.items[table->first_row].line, table->sample.width);
    if (columns.count > 2)
        input_note(&draft->input, "took columns %zu and %zu as the ends; --columns names others",
                   table->ends[0] + 1, table->ends[1] + 1);
    return true;
}
