#include "coordinator/graph/text/sample.h"

#include "common/text.h"
#include "coordinator/graph/text/words.h"

#include <ctype.h>

bool cell_is_missing_value(const char *cell) {
    return word_in(cell, "na n/a nan <na> null none \\N inf -inf infinity ? - #n/a #ref! #value! "
                         "#div/0! #name? #num! #null!");
}

bool cell_is_dictionary(const char *cell) {
    return *cell == '{' && (strcmp(cell, "{}") == 0 || (cell[1] == '\'' && strchr(cell, ':')));
}

cell_kind cell_kind_of(const char *cell) {
    word_t digits;
    double number;
    if (word_is_integer(cell) || word_to_whole(cell, &digits)) return CELL_INTEGER;
    if (word_to_number(cell, &number)) return CELL_REAL;
    bool empty = !*cell || cell_is_missing_value(cell) || cell_is_dictionary(cell) ||
                 word_in(cell, "-- -> --> <-> => →");
    return empty ? CELL_EMPTY : CELL_TEXT;
}

bool row_is_rule(const row_t *row) {
    if (isalnum((unsigned char)*row->raw)) return false;
    size_t length = strspn(row->raw, "-=+|:,; \t");
    return (row->raw[length] == '\n' || !row->raw[length]) &&
           (memmem(row->raw, length, "---", 3) || memmem(row->raw, length, "===", 3));
}

/* The later of two that are as common. */
static size_t commonest(const size_t *tally, size_t count) {
    size_t best = 0;
    for (size_t i = 1; i < count; i++)
        if (tally[i] > 0 && tally[i] >= tally[best]) best = i;
    return best;
}

static void profile(sample_t *sample) {
    size_t first = MIN(sample->rows.count / 2, MOST_TITLE_ROWS);
    size_t widths[SAMPLE_COLUMNS + 1] = {0}, kinds[SAMPLE_COLUMNS][CELL_KINDS] = {{0}};
    for (size_t i = first; i < sample->rows.count; i++) {
        const row_t *row = &sample->rows.items[i];
        size_t width = MIN(row->count, SAMPLE_COLUMNS);
        widths[width]++;
        for (size_t column = 0; column < width; column++)
            kinds[column][cell_kind_of(row_field(row, column))]++;
    }
    sample->width = commonest(widths, COUNT_OF(widths));
    sample->uniform = widths[sample->width] == sample->rows.count - first;
    for (size_t column = 0; column < SAMPLE_COLUMNS; column++) {
        size_t *tally = kinds[column];
        tally[CELL_EMPTY] = 0;
        if (tally[CELL_REAL]) tally[CELL_REAL] += tally[CELL_INTEGER];
        sample->kinds[column] = (cell_kind)commonest(tally, CELL_KINDS);
    }
}

sample_t sample_take(cursor_t cursor) {
    sample_t sample = {0};
    for (size_t seen = 0; seen < SAMPLE_ROWS && cursor_find_row(&cursor);) {
        row_t row = {0};
        err_t ignored;
        bool split = row_read(&row, &cursor, &ignored);
        seen += !split || row.count > 0;
        if (split && row.count > 0 && !row_is_rule(&row))
            VEC_PUSH(&sample.rows, row);
        else
            row_clear(&row);
    }
    profile(&sample);
    return sample;
}

void sample_clear(sample_t *sample) {
    FOR_EACH (row, &sample->rows) row_clear(row);
    VEC_FREE(&sample->rows);
}

bool sample_is_all_of_width(const sample_t *sample, size_t width) {
    FOR_EACH (row, &sample->rows)
        if (row->count != width) return false;
    return true;
}

static bool adopt(sample_t *sample, cursor_t cursor, sample_test *is_header, const void *context) {
    row_t row = {0};
    err_t ignored;
    if (row_read(&row, &cursor, &ignored) && row.count > 0) {
        VEC_PUSH(&sample->rows, row);
        row_t *rows = sample->rows.items;
        memmove(rows + 1, rows, (sample->rows.count - 1) * sizeof row);
        rows[0] = row;
        if (is_header(context, sample)) return true;
        memmove(rows, rows + 1, --sample->rows.count * sizeof row);
    }
    row_clear(&row);
    return false;
}

/* The comment need not have the table's delimiter, and may start with a word like "Format:". */
bool sample_adopt_comment(sample_t *sample, cursor_t cursor, sample_test *is_header,
                          const void *context) {
    cursor_t comments[MOST_TITLE_ROWS];
    size_t count = 0;
    for (; cursor_find_comment(&cursor); cursor_skip_line(&cursor))
        comments[count++ % COUNT_OF(comments)] = cursor;
    const char delimiters[] = {cursor.delimiter, ',', ';', ' '};
    for (size_t back = 1; back <= MIN(count, COUNT_OF(comments)); back++) {
        cursor_t comment = comments[(count - back) % COUNT_OF(comments)];
        comment.at += strspn(comment.at, " \t#%/");
        const char *colon = comment.at + strcspn(comment.at, ":,;\t\n");
        if (*colon == ':' && colon[1] == ' ') comment.at = colon + 2;
        for (size_t i = 0; i < COUNT_OF(delimiters); i++) {
            comment.delimiter = delimiters[i];
            if (adopt(sample, comment, is_header, context)) return true;
        }
    }
    return false;
}

static bool column_has(const sample_t *sample, size_t first, size_t column, const char *cell) {
    for (size_t i = first; *cell && i < sample->rows.count; i++)
        if (strcmp(row_field(&sample->rows.items[i], column), cell) == 0) return true;
    return false;
}

bool sample_has_below(const sample_t *sample, size_t row, const char *cell) {
    for (size_t column = 0; column < MAX(sample->width, 2); column++)
        if (column_has(sample, row + 1, column, cell)) return true;
    return false;
}

bool sample_columns_meet(const sample_t *sample, size_t first, size_t a, size_t b) {
    for (size_t i = first; i < sample->rows.count; i++)
        if (column_has(sample, first, b, row_field(&sample->rows.items[i], a))) return true;
    return false;
}

/* How well a delimiter fits, with the strongest evidence first. */
typedef struct {
    bool usable, finds_header;
    size_t integer_pairs, splits;
} fit_t;

static fit_t fit_of(cursor_t cursor, bool (*is_header)(const row_t *row)) {
    sample_t sample = sample_take(cursor);
    fit_t fit = {0};
    for (size_t i = 0; i < sample.rows.count; i++) {
        const row_t *row = &sample.rows.items[i];
        if (row->fields.count < 2) continue;
        fit.splits++;
        fit.finds_header |= i < MOST_TITLE_ROWS && is_header(row);
        fit.integer_pairs +=
            word_is_integer(row_field(row, 0)) && word_is_integer(row_field(row, 1));
    }
    fit.usable = fit.splits > 0 &&
                 (fit.finds_header || 2 * fit.splits >= sample.rows.count || fit.integer_pairs > 0);
    sample_clear(&sample);
    return fit;
}

static int compare_fits(fit_t a, fit_t b) {
    if (a.usable != b.usable) return COMPARE(a.usable, b.usable);
    if (a.finds_header != b.finds_header) return COMPARE(a.finds_header, b.finds_header);
    if (a.integer_pairs != b.integer_pairs) return COMPARE(a.integer_pairs, b.integer_pairs);
    return COMPARE(a.splits, b.splits);
}

/* NetworkX quotes nothing, so a name may hold a comma. The dictionary that ends each of its lines
 * is then no field of its own. */
static bool has_dictionaries_after_spaces(cursor_t cursor) {
    sample_t sample = sample_take(cursor);
    bool has = sample.rows.count > 0;
    FOR_EACH (row, &sample.rows) {
        const char *last = row_field(row, row->count - 1), *brace = strstr(last, " {'");
        has &= !cell_is_dictionary(last) &&
               (text_ends_with(last, " {}") || (brace && cell_is_dictionary(brace + 1)));
    }
    sample_clear(&sample);
    return has;
}

delimiter_guess guess_delimiter(cursor_t *cursor, bool (*is_header)(const row_t *row)) {
    const char *told = text_after(cursor->at, "sep=");
    if (told && *told && strchr(",;|\t", *told) && told[1] == '\n') {
        cursor_skip_line(cursor);
        return (delimiter_guess){*told};
    }
    delimiter_guess guess = {' '};
    fit_t best = {0};
    cursor_t trial = *cursor;
    for (const char *candidate = "\t;,|"; (trial.delimiter = *candidate); candidate++) {
        fit_t fit = fit_of(trial, is_header);
        int order = compare_fits(fit, best);
        if (!fit.usable || order < 0) continue;
        guess.doubtful = order == 0;
        if (order == 0) continue;
        guess.delimiter = *candidate;
        best = fit;
    }
    trial.delimiter = guess.delimiter;
    if (guess.delimiter != ' ' && has_dictionaries_after_spaces(trial))
        return (delimiter_guess){' '};
    /* Names may hold spaces, so spaces win only if they yield more rows of plain numbers. */
    trial.delimiter = ' ';
    bool header_has_it = best.finds_header && guess.delimiter != '\t';
    size_t pairs = header_has_it ? 0 : fit_of(trial, is_header).integer_pairs;
    return pairs > best.integer_pairs && 2 * pairs >= best.splits ? (delimiter_guess){' '} : guess;
}
