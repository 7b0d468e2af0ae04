/* Matrix Market. A square matrix is an adjacency matrix; any other joins rows to columns. */
#include "common/text.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/text/words.h"

#include <ctype.h>
#include <inttypes.h>

typedef struct {
    draft_t *draft;
    bool dense, symmetric, skew, has_size;
    uint64_t rows, columns, declared_entries, entries;
    uint64_t row, column; /* the next cell of a dense matrix, from 0 */
} matrix_t;

/* %%MatrixMarket matrix coordinate|array FIELD SYMMETRY. Some files have lost it. */
static bool read_banner(matrix_t *matrix, cursor_t *cursor, err_t *err) {
    const char *banner = strcasestr(cursor->at, "MatrixMarket");
    if (!banner) return true;
    cursor_t top = *cursor;
    for (; strchrnul(top.at, '\n') < banner; cursor_skip_line(&top))
        if (isdigit((unsigned char)*top.at)) return true; /* below the data, it is no banner */
    *cursor = top;
    cursor->at = banner;
    row_t row = {0};
    bool ok = row_read(&row, cursor, err) && word_in(row_field(&row, 1), "matrix") &&
              word_in(row_field(&row, 2), "coordinate array");
    matrix->dense = word_in(row_field(&row, 2), "array");
    matrix->skew = word_in(row_field(&row, 4), "skew-symmetric");
    matrix->symmetric = matrix->skew || word_in(row_field(&row, 4), "symmetric hermitian");
    row_clear(&row);
    return ok ||
           FAIL(err, "line %zu: expected \"matrix coordinate\" or \"matrix array\"", row.line);
}

static bool name_rows_and_columns(matrix_t *matrix, err_t *err) {
    if (matrix->symmetric) return FAIL(err, "a symmetric matrix must be square");
    input_note(&matrix->draft->input, "the matrix is not square; its rows are the nodes L1, L2... "
                                      "and its columns R1, R2...");
    bool ok = draft_count_nodes(matrix->draft, matrix->rows + matrix->columns, err);
    for (uint64_t i = 0; ok && i < matrix->rows + matrix->columns; i++) {
        char name[24];
        node_t node;
        bool is_row = i < matrix->rows;
        snprintf(name, sizeof name, "%c%" PRIu64, is_row ? 'L' : 'R',
                 1 + (is_row ? i : i - matrix->rows));
        ok = draft_node(matrix->draft, name, &node, err);
    }
    return ok;
}

static bool take_size(matrix_t *matrix, const row_t *row, err_t *err) {
    matrix->has_size = true;
    if (!row_number(row, 0, "the number of rows", &matrix->rows, err) ||
        !row_number(row, 1, "the number of columns", &matrix->columns, err) ||
        !draft_count_nodes(matrix->draft, MAX(matrix->rows, matrix->columns), err))
        return false;
    if (matrix->dense) {
        uint64_t n = matrix->rows, triangle = n * (n + 1) / 2 - (matrix->skew ? n : 0);
        matrix->declared_entries = matrix->symmetric ? triangle : n * matrix->columns;
        matrix->row = matrix->skew;
    } else if (!row_number(row, 2, "the number of entries", &matrix->declared_entries, err) ||
               !graph_check_size(0, matrix->declared_entries, err)) {
        return false;
    }
    return matrix->rows == matrix->columns || name_rows_and_columns(matrix, err);
}

static bool join(matrix_t *matrix, uint64_t row, uint64_t column, err_t *err) {
    if (row >= matrix->rows || column >= matrix->columns)
        return FAIL(err, "the entry lies outside the %" PRIu64 " by %" PRIu64 " matrix",
                    matrix->rows, matrix->columns);
    uint64_t offset = matrix->rows == matrix->columns ? 0 : matrix->rows;
    return draft_edge(matrix->draft, (node_t)row, (node_t)(offset + column), err);
}

/* Column by column; a symmetric matrix gives only its lower triangle. */
static bool take_cell(matrix_t *matrix, const row_t *row, err_t *err) {
    double real, imaginary = 0;
    if (row->count > 2 || !word_to_number(row_field(row, 0), &real) ||
        (row->count == 2 && !word_to_number(row_field(row, 1), &imaginary)))
        return FAIL(err, "expected one value");
    if ((real != 0 || imaginary != 0) && !join(matrix, matrix->row, matrix->column, err))
        return false;
    if (++matrix->row < matrix->rows) return true;
    matrix->column++;
    matrix->row = matrix->symmetric ? matrix->column + matrix->skew : 0;
    return true;
}

static bool take_row(void *context, const row_t *row, err_t *err) {
    matrix_t *matrix = context;
    if (!matrix->has_size) return take_size(matrix, row, err);
    matrix->entries++;
    if (matrix->dense) return take_cell(matrix, row, err);
    if (matrix->rows == matrix->columns)
        return draft_numbered_edge(matrix->draft, row, 0, matrix->rows, err);
    uint64_t i, j;
    return row_number(row, 0, "a row's number", &i, err) &&
           row_number(row, 1, "a column's number", &j, err) && join(matrix, i - 1, j - 1, err);
}

/* Whether the row is three numbers, of which the last is `entries`. */
static bool is_size_for(const row_t *row, uint64_t entries) {
    uint64_t stated;
    return row->count == 3 && word_is_integer(row_field(row, 0)) &&
           word_is_integer(row_field(row, 1)) && text_to_unsigned(row_field(row, 2), &stated) &&
           stated == entries;
}

/* Some collections put the size in the last comment, and then the first row is an entry. The
 * number of rows tells which of the two is the size. */
static bool take_commented_size(matrix_t *matrix, cursor_t cursor, err_t *err) {
    cursor_t last = {0};
    for (; cursor_find_comment(&cursor); cursor_skip_line(&cursor)) last = cursor;
    if (!last.at || matrix->dense) return true;
    last.at += strspn(last.at, " \t%#");
    if (!isdigit((unsigned char)*last.at)) return true;
    uint64_t rows = 0;
    for (cursor_t rest = cursor; cursor_find_row(&rest); cursor_skip_line(&rest)) rows++;
    row_t row = {0};
    err_t ignored;
    bool ok = true;
    bool first_fits = row_next(&row, &cursor) && is_size_for(&row, rows - 1) &&
                      strcmp(row_field(&row, 0), row_field(&row, 1)) == 0;
    if (!first_fits && row_read(&row, &last, &ignored) && is_size_for(&row, rows)) {
        input_note(&matrix->draft->input, "took the size from the comment on line %zu", row.line);
        ok = take_size(matrix, &row, err);
    }
    row_clear(&row);
    return ok;
}

bool read_matrix_market(draft_t *draft, const char *text, err_t *err) {
    matrix_t matrix = {draft};
    cursor_t cursor = cursor_on_words(text, "%#");
    draft->first_number = 1;
    if (!read_banner(&matrix, &cursor, err) || !take_commented_size(&matrix, cursor, err) ||
        !rows_each(cursor, take_row, &matrix, err))
        return false;
    /* In a dense matrix, one value too few or too many shifts all that follow. */
    if (matrix.dense && matrix.entries != matrix.declared_entries)
        return FAIL(err, "expected %" PRIu64 " values, but the file has %" PRIu64,
                    matrix.declared_entries, matrix.entries);
    /* A first entry that was taken for the size makes a matrix of some odd shape. */
    if (matrix.rows != matrix.columns && matrix.entries > matrix.declared_entries)
        return FAIL(err,
                    "the first row declares %" PRIu64 " entries, but %" PRIu64 " follow; is the "
                    "line \"ROWS COLUMNS ENTRIES\" missing?",
                    matrix.declared_entries, matrix.entries);
    return (draft->names ||
            draft_check_count(draft, "rows", matrix.rows, draft->node_count, err)) &&
           draft_check_count(draft, "entries", matrix.declared_entries, matrix.entries, err);
}
