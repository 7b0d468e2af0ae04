/* Text as rows of fields. A copy of a cursor reads on independently. */
#ifndef COORDINATOR_GRAPH_TEXT_ROWS_H
#define COORDINATOR_GRAPH_TEXT_ROWS_H

#include "coordinator/graph/text/input.h"

#include <stdint.h>

typedef struct {
    const char *at;
    size_t lines_passed;
    const char *comments; /* the characters that start a comment line */
    char delimiter;       /* ' ' stands for any run of spaces and tabs; '\n' keeps lines whole */
    bool literal;         /* apostrophes and brackets protect no delimiter */
} cursor_t;

static inline cursor_t cursor_on_words(const char *text, const char *comments) {
    return (cursor_t){.at = text, .delimiter = ' ', .comments = comments};
}

/* These look at the line under the cursor. */
bool cursor_at_blank(const cursor_t *cursor);
bool cursor_at_comment(const cursor_t *cursor);

void cursor_skip_line(cursor_t *cursor);
/* Passes blank lines. False if what comes next is no comment. */
bool cursor_find_comment(cursor_t *cursor);
/* Passes blank lines and comments. False at the end of the text. */
bool cursor_find_row(cursor_t *cursor);

typedef struct {
    size_t start; /* in the row's text */
    bool quoted;
} field_t;

/* A zeroed row is ready to be read into, again and again. */
typedef struct {
    const char *raw; /* where it starts in the text */
    size_t line;
    size_t count; /* of fields, without the empty ones at the end */
    VEC(field_t) fields;
    bytes_t text;
} row_t;

/* Splits the line under the cursor and passes it. Fields are trimmed; quotes (RFC 4180),
 * apostrophes and brackets protect delimiters. When it fails it passes the line all the same, and
 * the row has the fields before the fault. */
bool row_read(row_t *row, cursor_t *cursor, err_t *err);
/* The same for the next row that has a field and can be split. False at the end of the text. */
bool row_next(row_t *row, cursor_t *cursor);
void row_clear(row_t *row);

/* The same cursor, moved to where the row starts. */
static inline cursor_t cursor_at_row(cursor_t cursor, const row_t *row) {
    cursor.at = row->raw;
    cursor.lines_passed = row->line - 1;
    return cursor;
}

/* "" past the last. */
static inline const char *row_field(const row_t *row, size_t index) {
    return index < row->count ? row->text.items + row->fields.items[index].start : "";
}

static inline bool row_is_quoted(const row_t *row, size_t index) {
    return index < row->count && row->fields.items[index].quoted;
}

/* Tells the user that the row is passed over as a title, a header or the like. */
void row_note_skipped(const row_t *row, const input_t *input, const char *what, const char *advice);

/* `what` names the number, for the error. One too large to hold comes out as UINT64_MAX. */
bool row_number(const row_t *row, size_t index, const char *what, uint64_t *value, err_t *err);

/* Calls `take` with each row that has a field, and puts the line number before its errors. */
typedef bool row_taker(void *context, const row_t *row, err_t *err);
bool rows_each(cursor_t cursor, row_taker *take, void *context, err_t *err);

#endif
