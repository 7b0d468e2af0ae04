#include "coordinator/graph/read/table.h"

#include "common/text.h"
#include "coordinator/graph/read/header.h"
#include "coordinator/graph/text/words.h"

void table_clear(table_t *table) {
    sample_clear(&table->sample);
}

static bool names_ends(const row_t *row) {
    size_t ends[2];
    return header_names_ends(row, ends);
}

static bool hints_at_ends(const sample_t *sample, size_t row) {
    size_t ends[2];
    return header_hints_at_ends(sample, row, ends);
}

static bool choose_delimiter(cursor_t *cursor, const draft_t *draft, err_t *err) {
    const char *given = draft->request->delimiter;
    delimiter_guess guess = guess_delimiter(cursor, names_ends);
    cursor->delimiter = guess.delimiter;
    if (!given) {
        if (guess.doubtful && guess.delimiter != '\t')
            input_note(&draft->input, "split the fields at \"%c\"; --delimiter names another",
                       guess.delimiter);
        return true;
    }
    if (word_in(given, "tab \\t")) given = "\t";
    if (word_in(given, "space")) given = " ";
    cursor->delimiter = *given;
    return (strlen(given) == 1 && !strchr("\"\n", *given) && (unsigned char)*given < 0x80) ||
           FAIL(err, "--delimiter takes one character, tab or space");
}

/* SNAP and others put the header in the last comment above the edges. */
static void adopt_commented_header(table_t *table) {
    cursor_t cursor = table->edges, last = {0};
    for (; *cursor.at && (cursor_at_blank(&cursor) || cursor_at_comment(&cursor));
         cursor_skip_line(&cursor))
        if (cursor_at_comment(&cursor)) last = cursor;
    if (!last.at) return;
    last.at += strspn(last.at, " \t#%/");
    row_t row = {0};
    err_t ignored;
    if (!row_read(&row, &last, &ignored) || row.count != table->sample.width || !names_ends(&row) ||
        names_ends(&table->sample.rows.items[0])) {
        row_clear(&row);
        return;
    }
    sample_t *sample = &table->sample;
    VEC_PUSH(&sample->rows, row);
    memmove(sample->rows.items + 1, sample->rows.items, (sample->rows.count - 1) * sizeof row);
    sample->rows.items[0] = row;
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
    if (index > 0 && sample_has_below(sample, 0, row_field(&sample->rows.items[0], 0)) &&
        sample->rows.items[0].count == row->count)
        return false; /* an edge between nodes that are called "source" and "target" */
    /* Spaces split a title too: "Roads from Oslo to Bergen". */
    return table->edges.delimiter != ' ' || row->count == sample->width || ends[0] + ends[1] == 1;
}

static bool has_text_above_numbers(const sample_t *sample, const row_t *row) {
    for (size_t column = 0; column < MIN(row->count, sample->width); column++)
        if (cell_kind_of(row_field(row, column)) == CELL_TEXT &&
            (sample->kinds[column] == CELL_INTEGER || sample->kinds[column] == CELL_REAL))
            return true;
    return false;
}

/* A title, a header or a row of units, as opposed to an edge. */
static bool is_preamble(const table_t *table, size_t index) {
    static const size_t first_two[2] = {0, 1};
    const sample_t *sample = &table->sample;
    const row_t *row = &sample->rows.items[index];
    const char *first = row_field(row, 0);
    if (row->count < 2) return !table->header && sample->width >= 2;
    if (!*first && !*row_field(row, 1) && has_text_above_numbers(sample, row)) return true;
    if (!*first && !table->header && sample->kinds[0] == CELL_INTEGER) return true; /* pandas */
    if (cell_kind_of(first) == CELL_INTEGER || cell_kind_of(first) == CELL_REAL) return false;
    if (text_ends_with(first, ":")) return true;
    if (!table->header && hints_at_ends(sample, index)) return true;

    bool odd_width = sample->uniform && row->count != sample->width;
    if (odd_width && sample->kinds[0] == CELL_INTEGER) return true;
    if (recurs(sample, index, first_two)) return false;
    return has_text_above_numbers(sample, row) ||
           (!table->header && (odd_width || header_has_usual_word(row)));
}

static void set_header(table_t *table, size_t index) {
    table->header = &table->sample.rows.items[index];
    table->first_row = index + 1;
}

static void find_header(table_t *table, const graph_request *request) {
    const sample_t *sample = &table->sample;
    size_t count = MIN(sample->rows.count, MOST_TITLE_ROWS), at = 0;
    while (at < count && !table_row_has_columns(&sample->rows.items[at], request->columns) &&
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
        if (sample->rows.items[i].count == sample->width &&
            (!table->header || hints_at_ends(sample, i)))
            table->header = &sample->rows.items[i];
}

static void note_skipped_rows(const table_t *table, const draft_t *draft) {
    for (size_t i = 0; i < table->first_row; i++) {
        const row_t *row = &table->sample.rows.items[i];
        bool plain = names_ends(row) ||
                     (hints_at_ends(&table->sample, i) && table->sample.kinds[0] == CELL_INTEGER);
        if (row == table->header && (plain || draft->request->header || draft->request->columns))
            continue;
        input_note(&draft->input, "line %zu, \"%.*s\", is taken as a %s; --header no reads it",
                   row->line, (int)MIN(strcspn(row->raw, "\n"), 60), row->raw,
                   row == table->header ? "header" : "title");
    }
}

/* Moves the cursor to the line after the last title or header. */
static void pass_preamble(table_t *table) {
    if (table->first_row == 0) return;
    const row_t *last = &table->sample.rows.items[table->first_row - 1];
    table->edges.at = last->raw;
    table->edges.lines_passed = last->line - 1;
    row_t row = {0};
    err_t ignored;
    row_read(&row, &table->edges, &ignored);
    row_clear(&row);
}

static bool has_row_names(const table_t *table) {
    const row_t *first = &table->sample.rows.items[table->first_row];
    return table->header && first->count == table->header->count + 1 && row_is_quoted(first, 0) &&
           strcmp(row_field(first, 0), "1") == 0;
}

/* Under a header, rows are wider than it only if they all are. */
static void narrow_to_header(table_t *table) {
    sample_t *sample = &table->sample;
    if (!table->header || table->edges.delimiter == ' ') return;
    size_t named = table->header->fields.count + table->shift;
    for (size_t i = table->first_row; i < sample->rows.count; i++)
        sample->width = MIN(sample->width, MAX(named, sample->rows.items[i].count));
}

bool table_open(table_t *table, const draft_t *draft, const char *text, err_t *err) {
    const graph_request *request = draft->request;
    const char *comments = request->comments ? request->comments : "#%/";
    *table = (table_t){cursor_on_words(text, strcmp(comments, "none") == 0 ? "" : comments)};
    table->bipartite = text_after(text + strspn(text, " \n"), "% bip ") != NULL;
    if (!choose_delimiter(&table->edges, draft, err)) return false;
    table->sample = sample_take(table->edges);
    table->ends[1] = 1;
    if (table->sample.rows.count == 0) return true;

    if (!request->header || strcmp(request->header, "no") != 0) {
        if (!request->header) adopt_commented_header(table);
        find_header(table, request);
    }
    note_skipped_rows(table, draft);
    pass_preamble(table);
    if (table->first_row == table->sample.rows.count) return true;
    table->shift = has_row_names(table);
    narrow_to_header(table);
    return table_choose_columns(table, draft, err);
}
