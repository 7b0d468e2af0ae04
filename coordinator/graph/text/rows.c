#include "coordinator/graph/text/rows.h"

#include "common/text.h"
#include "coordinator/graph/memory.h"
#include "coordinator/graph/text/words.h"

#include <strings.h>

static const char *past_blanks(const char *at, char delimiter) {
    while (*at == ' ' || (*at == '\t' && delimiter != '\t')) at++;
    return at;
}

static bool ends_line(char c) {
    return c == '\n' || c == '\0';
}

bool cursor_at_blank(const cursor_t *cursor) {
    return ends_line(*past_blanks(cursor->at, ' '));
}

static bool is_spreadsheet_error(const char *text) {
    static const char *const errors[] = {"#N/A",   "#REF!", "#VALUE!", "#DIV/0!",
                                         "#NAME?", "#NUM!", "#NULL!"};
    for (size_t i = 0; i < COUNT_OF(errors); i++)
        if (text_after(text, errors[i])) return true;
    return false;
}

bool cursor_at_comment(const cursor_t *cursor) {
    const char *first = past_blanks(cursor->at, ' ');
    if (!*first || (*first >= '0' && *first <= '9') || !strchr(cursor->comments, *first))
        return false;
    return *first == '/' ? first[1] == '/' : !is_spreadsheet_error(first);
}

void cursor_skip_line(cursor_t *cursor) {
    cursor->at = strchrnul(cursor->at, '\n');
    if (*cursor->at) cursor->at++;
    cursor->lines_passed++;
}

bool cursor_find_comment(cursor_t *cursor) {
    while (*cursor->at && cursor_at_blank(cursor)) cursor_skip_line(cursor);
    return cursor_at_comment(cursor);
}

bool cursor_find_row(cursor_t *cursor) {
    while (*cursor->at && (cursor_at_blank(cursor) || cursor_at_comment(cursor)))
        cursor_skip_line(cursor);
    return *cursor->at;
}

/* Splits one row. Once a search along the line has failed it is not tried again, which keeps
 * the time linear. */
typedef struct {
    cursor_t *cursor;
    row_t *row;
    bool brackets_close, apostrophes_close;
} splitter_t;

static bool ends_field(const cursor_t *cursor, char c) {
    return ends_line(c) || c == cursor->delimiter || (c == '\t' && cursor->delimiter == ' ');
}

static bool take_quoted(cursor_t *cursor, row_t *row, err_t *err) {
    bool by_spaces = cursor->delimiter == ' ';
    size_t breaks = 0;
    const char *at = cursor->at + 1;
    for (; *at != '"' || *++at == '"'; at++) {
        if (!*at || (*at == '\n' && by_spaces)) return FAIL(err, "a quote is not closed");
        breaks += *at == '\n';
        VEC_PUSH(&row->text, *at);
    }
    if (!by_spaces) at = past_blanks(at, cursor->delimiter);
    if (!ends_field(cursor, *at) && !(by_spaces && strchr(":,", *at)))
        return FAIL(err, breaks ? "a quote is not closed"
                                : "text follows a closing quote; write a quote in a name as \"\"");
    cursor->at = at;
    cursor->lines_passed += breaks;
    return true;
}

/* An apostrophe quotes only if another ends a field: 's-Hertogenbosch is a name. */
static bool take_single_quoted(splitter_t *splitter) {
    cursor_t *cursor = splitter->cursor;
    if (*cursor->at != '\'' || !splitter->apostrophes_close) return false;
    const char *close = cursor->at + 1 + strcspn(cursor->at + 1, "'\n");
    splitter->apostrophes_close = *close == '\'';
    if (*close != '\'' || !ends_field(cursor, close[1])) return false;
    VEC_APPEND(&splitter->row->text, cursor->at + 1, (size_t)(close - cursor->at - 1));
    cursor->at = close + 1;
    return true;
}

/* The bracket that closes the one at `open`, or `open` itself if the line has none. */
static const char *closing_bracket(splitter_t *splitter, const char *open) {
    size_t depth = 0;
    for (const char *at = open; splitter->brackets_close && !ends_line(*at); at++) {
        depth += *at == *open;
        if (*at == (*open == '(' ? ')' : '}') && --depth == 0) return at;
    }
    splitter->brackets_close = false;
    return open;
}

/* Brackets hold together what Python prints: (0, 1) (0, 2) {'weight': 3, 'lanes': 2} */
static void take_plain(splitter_t *splitter) {
    cursor_t *cursor = splitter->cursor;
    const char *start = cursor->at, *at = start;
    for (; !ends_field(cursor, *at); at++) {
        bool opens =
            (*at == '(' && (at == start || at[-1] == ' ')) || (*at == '{' && at[1] == '\'');
        if (opens) at = closing_bracket(splitter, at);
    }
    cursor->at = at;
    while (at > start && (at[-1] == ' ' || at[-1] == '\t')) at--;
    VEC_APPEND(&splitter->row->text, start, (size_t)(at - start));
}

static bool take_field(splitter_t *splitter, err_t *err) {
    row_t *row = splitter->row;
    size_t start = row->text.count;
    bool quoted = *splitter->cursor->at == '"';
    if (quoted) {
        if (!take_quoted(splitter->cursor, row, err)) return false;
    } else if (!take_single_quoted(splitter)) {
        take_plain(splitter);
    }
    VEC_PUSH(&row->fields, (field_t){start, quoted});
    if (row->text.count > start) row->count = row->fields.count;
    VEC_PUSH(&row->text, '\0');
    return true;
}

static bool at_trailing_comment(const cursor_t *cursor, const row_t *row) {
    return cursor->delimiter == ' ' && cursor_at_comment(cursor) &&
           (row->count >= 2 || ends_field(cursor, cursor->at[1]));
}

/* Each character of a line may be a field. */
static bool claim_line(const char *line, err_t *err) {
    enum { LONG_LINE = 1 << 14 };
    size_t length = (size_t)(strchrnul(line, '\n') - line);
    return length < LONG_LINE || memory_claim(length * (sizeof(field_t) + 2) * 3 / 2, err);
}

bool row_read(row_t *row, cursor_t *cursor, err_t *err) {
    splitter_t splitter = {cursor, row, !cursor->literal, !cursor->literal};
    row->raw = cursor->at;
    row->line = cursor->lines_passed + 1;
    row->count = row->fields.count = row->text.count = 0;
    bool ok = claim_line(cursor->at, err);
    while (ok && !ends_line(*(cursor->at = past_blanks(cursor->at, cursor->delimiter))) &&
           !at_trailing_comment(cursor, row)) {
        ok = take_field(&splitter, err);
        if (*cursor->at == cursor->delimiter && !ends_line(*cursor->at)) cursor->at++;
    }
    cursor_skip_line(cursor);
    return ok;
}

bool row_next(row_t *row, cursor_t *cursor) {
    err_t ignored;
    while (cursor_find_row(cursor))
        if (row_read(row, cursor, &ignored) && row->count > 0) return true;
    return false;
}

void row_note_skipped(const row_t *row, const input_t *input, const char *what,
                      const char *advice) {
    input_note(input, "line %zu, \"%.*s\", is taken as a %s%s%s", row->line,
               (int)MIN(strcspn(row->raw, "\n"), 60), row->raw, what, *advice ? "; " : "", advice);
}

void row_clear(row_t *row) {
    VEC_FREE(&row->fields);
    VEC_FREE(&row->text);
}

bool row_number(const row_t *row, size_t index, const char *what, uint64_t *value, err_t *err) {
    const char *field = row_field(row, index);
    if (text_to_unsigned(field, value)) return true;
    *value = UINT64_MAX;
    if (word_is_integer(field) && *field != '-') return true;
    return *field ? FAIL(err, "expected %s, but found \"%.60s\"", what, field)
                  : FAIL(err, "expected %s, but the line ends", what);
}

bool rows_each(cursor_t cursor, row_taker *take, void *context, err_t *err) {
    row_t row = {0};
    bool ok = true;
    while (ok && cursor_find_row(&cursor))
        ok = row_read(&row, &cursor, err) && (row.count == 0 || take(context, &row, err));
    if (!ok) err_wrap(err, "line %zu", row.line);
    row_clear(&row);
    return ok;
}
