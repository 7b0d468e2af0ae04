/* Which of a table's first rows are titles, and which is its header. */
#include "coordinator/graph/read/table.h"

#include "common/text.h"
#include "coordinator/graph/read/header.h"
#include "coordinator/graph/text/words.h"

static bool hints_at_ends(const sample_t *sample, size_t row) {
    size_t ends[2];
    return header_hints_at_ends(sample, row, ends);
}

const char *table_heading(const table_t *table, size_t column) {
    bool headed = table->header && column >= table->shift;
    return headed ? row_field(table->header, column - table->shift) : "";
}

/* Whether either of two cells comes again further down, as the end of an edge would. */
static bool recurs(const sample_t *sample, size_t index, const size_t columns[2]) {
    const row_t *row = &sample->rows.items[index];
    return sample_has_below(sample, index, row_field(row, columns[0])) ||
           sample_has_below(sample, index, row_field(row, columns[1]));
}

static bool is_named_header(const table_t *table, size_t index) {
    const sample_t *sample = &table->sample;
    const row_t *row = &sample->rows.items[index];
    size_t ends[2];
    if (!header_names_ends(row, ends)) return false;
    /* Below other edges, it is one between nodes that are called "source" and "target". */
    for (size_t above = 0; above < index; above++) {
        const row_t *other = &sample->rows.items[above];
        const char *first = row_field(other, 0), *second = row_field(other, 1);
        bool is_edge =
            sample_has_below(sample, above, first) ||
            (cell_kind_of(second) == CELL_TEXT && sample_has_below(sample, above, second)) ||
            (table->edges.delimiter == ' ' && index > 1 && row->line == other->line + index);
        if (other->count == row->count && !text_ends_with(first, ":") && is_edge) return false;
    }
    /* Spaces split a title too: "Roads from Oslo to Bergen". */
    return table->edges.delimiter != ' ' || row->count == sample->width || ends[0] + ends[1] == 1 ||
           row_is_quoted(row, ends[0]);
}

static bool has_text_above_numbers(const sample_t *sample, const row_t *row) {
    for (size_t column = 0; column < MIN(row->count, sample->width); column++)
        if (cell_kind_of(row_field(row, column)) == CELL_TEXT &&
            (sample->kinds[column] == CELL_INTEGER || sample->kinds[column] == CELL_REAL))
            return true;
    return false;
}

/* Whether a row of numbers stands above names, or above a column that has no number. */
static bool is_above_words(const sample_t *sample, const row_t *row) {
    static const size_t first_two[2] = {0, 1};
    if (row->count != sample->width) return false;
    for (size_t column = 0; column < sample->width; column++) {
        bool words = true;
        for (size_t i = 1; words && i < sample->rows.count; i++) {
            const char *cell = row_field(&sample->rows.items[i], column);
            words = cell_kind_of(cell) == CELL_TEXT || cell_is_dictionary(cell);
        }
        if (words || (sample->kinds[column] == CELL_TEXT && !recurs(sample, 0, first_two)))
            return true;
    }
    return false;
}

/* Like "Nodes: 4", and unlike an edge from "C:". */
static bool is_caption(const sample_t *sample, size_t index) {
    const row_t *row = &sample->rows.items[index];
    const char *second = row_field(row, 1);
    return text_ends_with(row_field(row, 0), ":") &&
           !sample_has_below(sample, index, row_field(row, 0)) &&
           (row->count != sample->width || cell_kind_of(second) != CELL_TEXT ||
            !sample_has_below(sample, index, second));
}

/* A title, a header or a row of units, as opposed to an edge. */
static bool is_preamble(const table_t *table, size_t index) {
    static const size_t first_two[2] = {0, 1};
    const sample_t *sample = &table->sample;
    const row_t *row = &sample->rows.items[index];
    const char *first = row_field(row, 0);
    if (row->count < 2) return !table->header && sample->width >= 2;
    if (!*first && (!*row_field(row, 1) || !table->header) && has_text_above_numbers(sample, row))
        return true;
    if (!*first && !table->header && sample->kinds[0] == CELL_INTEGER) return true; /* pandas */
    if (index == 0 && header_numbers_columns(row) && is_above_words(sample, row)) return true;
    if (cell_kind_of(first) == CELL_INTEGER || cell_kind_of(first) == CELL_REAL) return false;
    if (!table->header && is_caption(sample, index)) return true;
    if (!table->header && hints_at_ends(sample, index)) return true;

    bool odd_width = sample->uniform && row->count != sample->width;
    if (odd_width && sample->kinds[0] == CELL_INTEGER) return true;
    if (recurs(sample, index, first_two)) return false;
    bool is_set_off = index + 2 < sample->rows.count && row[1].line > row->line + 1 &&
                      row[2].line == row[1].line + 1;
    return has_text_above_numbers(sample, row) ||
           (!table->header &&
            (odd_width || (index == 0 && is_set_off) || header_has_usual_word(row)));
}

/* Columns at the end may be empty below their headings, and R's row names have none. */
static bool heads_each_column(const sample_t *sample, const row_t *row) {
    if (row->count > sample->width) {
        bool ends_empty = strchr(",;|\t", strchrnul(row[1].raw, '\n')[-1]);
        return ends_empty && row->count <= row[1].fields.count + 1;
    }
    return row->count == sample->width || (row->count + 1 == sample->width && row->count > 1 &&
                                           row_is_quoted(row, 0) && row_is_quoted(row + 1, 0));
}

static void set_header(table_t *table, size_t index) {
    table->header = &table->sample.rows.items[index];
    table->first_row = index + 1;
}

typedef struct {
    const table_t *table;
    const char *columns;
} search_t;

/* SNAP and others put the header in a comment, which is the sample's first row here. A remark may
 * have as many words as the table has columns, so they must say which the ends are, or are not. */
static bool is_commented_header(const void *context, const sample_t *sample) {
    const search_t *search = context;
    const row_t *row = sample->rows.items;
    size_t ends[2];
    if (row->count != sample->width || header_is_plain(row + 1)) return false;
    bool is_prose = strcspn(row->raw, ",;|\t\n") == strcspn(row->raw, "\n");
    if (table_row_has_columns(row, search->columns))
        return !table_row_has_columns(row + 1, search->columns);
    if (header_names_ends(row, ends))
        return !is_prose || MAX(ends[0], ends[1]) - MIN(ends[0], ends[1]) == 1 ||
               header_names_attribute(row_field(row, MIN(ends[0], ends[1]) + 1));
    if (sample->rows.count > 2 && is_preamble(search->table, 1)) return false;
    return hints_at_ends(sample, 0) || (row->count > 2 && !is_prose &&
                                        (header_names_attribute(row_field(row, 0)) ||
                                         header_names_attribute(row_field(row, 1))));
}

static void find_header(table_t *table, const graph_request *request) {
    sample_t *sample = &table->sample;
    search_t search = {table, request->columns};
    table->has_commented_header =
        !request->header &&
        sample_adopt_comment(sample, table->edges, is_commented_header, &search);
    size_t count = MIN(sample->rows.count, MOST_TITLE_ROWS), at = 0;
    while (!table->has_commented_header && at < count &&
           !table_row_has_columns(&sample->rows.items[at], request->columns) &&
           !is_named_header(table, at))
        at++;
    if (at == count && request->header)
        for (at = 0; at < count && sample->rows.items[at].count < 2;) at++;
    if (at < count) set_header(table, at);

    size_t next = table->first_row;
    while (next + 1 < count && is_preamble(table, next)) next++;
    table->first_row = next;
    if (at < count || sample->width < 2) return;
    for (size_t i = 0; i < next; i++)
        if (heads_each_column(sample, &sample->rows.items[i]) &&
            (!table->header || hints_at_ends(sample, i)))
            table->header = &sample->rows.items[i];
}

static void note_skipped_rows(const table_t *table, const draft_t *draft) {
    for (size_t i = 0; i < table->first_row; i++) {
        const row_t *row = &table->sample.rows.items[i];
        bool plain = header_is_plain(row) ||
                     (hints_at_ends(&table->sample, i) && table->sample.kinds[0] == CELL_INTEGER);
        if (row == table->header && (plain || draft->request->header || draft->request->columns))
            continue;
        row_note_skipped(row, &draft->input, row == table->header ? "header" : "title",
                         "--header no reads it");
    }
}

/* Moves the cursor to the line after the last title or header. */
static void pass_preamble(table_t *table) {
    if (table->first_row == 0) return;
    const row_t *last = &table->sample.rows.items[table->first_row - 1];
    table->edges = cursor_at_row(table->edges, last);
    row_t row = {0};
    err_t ignored;
    row_read(&row, &table->edges, &ignored);
    row_clear(&row);
}

/* R and pandas may write no heading above their row names, which are in quotes or count the rows.
 * Without more evidence than counting, they are left to be tested against the whole file. */
static bool has_row_names(const table_t *table) {
    const sample_t *sample = &table->sample;
    if (!table->header) return false;
    bool quoted = row_is_quoted(table->header, 0), counting = true;
    for (size_t i = table->first_row; i < sample->rows.count; i++) {
        const row_t *row = &sample->rows.items[i];
        uint64_t number, index = i - table->first_row;
        if (index == 0 && row->count == table->header->count + 1 && row_is_quoted(row, 0) &&
            strcmp(row_field(row, 0), "1") == 0)
            return true;
        quoted &= row_is_quoted(row, 0);
        counting &= text_to_unsigned(row_field(row, 0), &number) && index < number + 1 &&
                    number <= index + 1;
        if (row->count != table->header->fields.count + 1) return false;
    }
    bool is_indented = strchr(" \t", *table->header->raw) && table->edges.delimiter == ' ';
    return quoted ||
           (counting &&
            (is_indented || (sample->kinds[1] == CELL_TEXT && sample->kinds[2] == CELL_TEXT)));
}

/* Under a header, rows are wider than it only if they all are. */
static void narrow_to_header(table_t *table) {
    sample_t *sample = &table->sample;
    if (!table->header || table->edges.delimiter == ' ') return;
    size_t named = table->header->fields.count + table->shift;
    for (size_t i = table->first_row; i < sample->rows.count; i++)
        sample->width = MIN(sample->width, MAX(named, sample->rows.items[i].count));
}

bool table_find_edges(table_t *table, const draft_t *draft, err_t *err) {
    const graph_request *request = draft->request;
    if (!request->header || strcmp(request->header, "no") != 0) find_header(table, request);
    note_skipped_rows(table, draft);
    pass_preamble(table);
    if (table->first_row == table->sample.rows.count) return true;
    table->shift = has_row_names(table);
    narrow_to_header(table);
    return table_choose_columns(table, draft, err);
}
