/* The first rows of a table, from which its layout is worked out. */
#ifndef COORDINATOR_GRAPH_TEXT_SAMPLE_H
#define COORDINATOR_GRAPH_TEXT_SAMPLE_H

#include "coordinator/graph/text/rows.h"

enum { SAMPLE_ROWS = 400, SAMPLE_COLUMNS = 64, MOST_TITLE_ROWS = 30 };

typedef enum { CELL_EMPTY, CELL_INTEGER, CELL_REAL, CELL_TEXT, CELL_KINDS } cell_kind;

/* Arrows, dictionaries and marks like "n/a" count as empty. */
cell_kind cell_kind_of(const char *cell);
bool cell_is_missing_value(const char *cell);
/* The data of an edge, as NetworkX writes it. */
bool cell_is_dictionary(const char *cell);
/* A line drawn across a table. */
bool row_is_rule(const row_t *row);

typedef struct {
    VEC(row_t) rows;
    /* What most of the rows are like, judging by those too far down to be titles. */
    size_t width;
    bool uniform; /* all of those have that width */
    cell_kind kinds[SAMPLE_COLUMNS];
} sample_t;

/* A row that cannot be split is left out: it gets its error when the table is read. */
sample_t sample_take(cursor_t cursor);
void sample_clear(sample_t *sample);

/* Whether every row, from the first, has this many fields. */
bool sample_is_all_of_width(const sample_t *sample, size_t width);

/* A header may stand in a comment above the rows at the cursor. This puts each such comment before
 * the sample's rows, from the last upwards, and leaves the first there that `is_header` accepts. */
typedef bool sample_test(const void *context, const sample_t *sample);
bool sample_adopt_comment(sample_t *sample, cursor_t cursor, sample_test *is_header,
                          const void *context);

/* Whether a row after `row` has this text in any column. */
bool sample_has_below(const sample_t *sample, size_t row, const char *cell);
/* Whether some text is in both columns, from row `first` on. */
bool sample_columns_meet(const sample_t *sample, size_t first, size_t a, size_t b);

typedef struct {
    char delimiter;
    bool doubtful; /* another would do as well */
} delimiter_guess;

/* Excel's "sep=;" settles it, and the cursor passes that line. */
delimiter_guess guess_delimiter(cursor_t *cursor, bool (*is_header)(const row_t *row));

#endif
