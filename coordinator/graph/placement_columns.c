#include "coordinator/graph/placement_columns.h"

#include "common/text.h"
#include "coordinator/graph/names.h"
#include "coordinator/graph/text/sample.h"
#include "coordinator/graph/text/words.h"

static const char node_headings[] = "node nodes nodeid nodename start starts startnode startnodes "
                                    "vertex position location place station";
static const char robot_headings[] = "robot robotid robotno robotnumber robotindex robotids agent "
                                     "agentid id";
static const char count_headings[] =
    "count counts robotcount agentcount numrobots nrobots numberofrobots numagents nagents "
    "numberofagents howmany quantity amount multiplicity freq frequency";
/* These stand above robots' numbers and above counts alike. */
static const char plural_headings[] = "robots agents";

bool placement_whole_field(const row_t *row, size_t column, const char *what, uint64_t *value,
                           err_t *err) {
    word_t digits;
    return (word_to_whole(row_field(row, column), &digits) &&
            text_to_unsigned(digits.text, value)) ||
           row_number(row, column, what, value, err);
}

static size_t column_headed(const row_t *row, const char *headings) {
    for (size_t column = 0; column < row->count; column++)
        if (word_key_in(row_field(row, column), headings)) return column;
    return NO_COLUMN;
}

bool placement_heads_nodes(const row_t *row) {
    return column_headed(row, node_headings) != NO_COLUMN;
}

bool placement_heads_robots(const row_t *row) {
    return column_headed(row, robot_headings) != NO_COLUMN ||
           column_headed(row, count_headings) != NO_COLUMN ||
           column_headed(row, plural_headings) != NO_COLUMN;
}

bool placement_heads_only_counts(const row_t *row) {
    return row->count == 1 && column_headed(row, count_headings) == 0;
}

size_t placement_node_column(const row_t *row) {
    size_t column = column_headed(row, node_headings);
    if (column != NO_COLUMN || row->count != 2 || !placement_heads_robots(row)) return column;
    if ((column = column_headed(row, count_headings)) != NO_COLUMN ||
        (column = column_headed(row, plural_headings)) != NO_COLUMN)
        return !column;
    return word_key_in(row_field(row, 0), "id") ? NO_COLUMN : !column_headed(row, robot_headings);
}

/* What a column holds, over the whole table. */
typedef struct {
    size_t rows;
    bool whole_numbers; /* where it is not empty */
    bool distinct;
    bool numbers_rows; /* from 0 or from 1, in any order */
} profile_t;

static profile_t profile_of(cursor_t body, size_t column) {
    profile_t profile = {.whole_numbers = true};
    names_t *seen = names_new();
    uint64_t lowest = UINT64_MAX, highest = 0, number;
    row_t row = {0};
    err_t ignored;
    while (row_next(&row, &body)) {
        if (row_is_rule(&row)) continue;
        profile.rows++;
        names_add(seen, row_field(&row, column));
        if (!placement_whole_field(&row, column, "", &number, &ignored)) {
            profile.whole_numbers &= !*row_field(&row, column);
            continue;
        }
        lowest = MIN(lowest, number);
        highest = MAX(highest, number);
    }
    profile.whole_numbers &= lowest <= highest;
    profile.distinct = names_count(seen) == profile.rows;
    profile.numbers_rows = profile.whole_numbers && profile.distinct && lowest <= 1 &&
                           highest - lowest + 1 == profile.rows;
    names_destroy(&seen);
    row_clear(&row);
    return profile;
}

/* "node,robots" has counts. Under "robots,nodes", or with a node on two rows, the numbers 1 to k
 * may as well be the robots' own. */
static bool settle_plural(placement_columns *columns, const row_t *header, cursor_t body,
                          const input_t *input, err_t *err) {
    size_t column = column_headed(header, plural_headings);
    if (column == NO_COLUMN || columns->count != NO_COLUMN) return true;
    profile_t numbers = profile_of(body, column);
    bool nodes_repeat = !profile_of(body, columns->node).distinct;
    bool both_plural = text_ends_with(word_key(row_field(header, columns->node)).text, "s");
    bool may_number = numbers.numbers_rows && numbers.rows > 1 && columns->robot == NO_COLUMN;
    if (may_number && nodes_repeat && both_plural)
        columns->robot = column;
    else if (may_number && (nodes_repeat || both_plural || column < columns->node))
        return FAIL(err,
                    "line %zu: \"%.60s\" may head robots' numbers or counts of robots; call it "
                    "robot or count",
                    header->line, row_field(header, column));
    else
        columns->count = column;
    if (numbers.numbers_rows)
        input_note(input, "took \"%.60s\" as %s", row_field(header, column),
                   columns->count == column ? "counts of robots" : "robots' numbers");
    return true;
}

/* A column of whole numbers may count robots, unless another says how many there are. */
static bool check_unused(const placement_columns *columns, const row_t *header, cursor_t body,
                         const input_t *input, err_t *err) {
    size_t of_robots = columns->count != NO_COLUMN ? columns->count : columns->robot;
    bool is_settled = columns->count != NO_COLUMN ||
                      (of_robots != NO_COLUMN && !word_key_in(row_field(header, of_robots), "id"));
    for (size_t column = 0; column < MIN(header->count, SAMPLE_COLUMNS); column++) {
        if (column == columns->node || column == of_robots) continue;
        const char *heading = row_field(header, column);
        bool is_known = !*heading || word_key_in(heading, "x y index unnamed0 round time year");
        if (!is_settled && !is_known && profile_of(body, column).whole_numbers)
            return FAIL(err,
                        "line %zu: cannot tell what \"%.60s\" holds; call it robot or count, or "
                        "remove it",
                        header->line, heading);
        input_note(input, "ignored column %zu (%.60s)", column + 1, heading);
    }
    return true;
}

bool placement_find_columns(placement_columns *columns, const row_t *header, cursor_t cursor,
                            const input_t *input, err_t *err) {
    cursor_t body = cursor_at_row(cursor, header);
    cursor_skip_line(&body);
    columns->node = placement_node_column(header);
    columns->robot = column_headed(header, robot_headings);
    columns->count = column_headed(header, count_headings);
    if (columns->robot == columns->node) columns->robot = NO_COLUMN;
    return settle_plural(columns, header, body, input, err) &&
           check_unused(columns, header, body, input, err);
}
