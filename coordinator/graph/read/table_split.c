/* How a table's lines split into fields. */
#include "common/text.h"
#include "coordinator/graph/read/header.h"
#include "coordinator/graph/read/table.h"
#include "coordinator/graph/text/words.h"

bool table_cursor(cursor_t *cursor, const graph_request *request, const char *text,
                  const char *comments, err_t *err) {
    if (request->comments) comments = strcmp(request->comments, "none") ? request->comments : "";
    *cursor = cursor_on_words(text, comments);
    const char *given = request->delimiter;
    if (!given || word_in(given, "space")) return true;
    if (word_in(given, "tab \\t")) given = "\t";
    cursor->delimiter = *given;
    return (strlen(given) == 1 && !strchr("\"\n", *given) && (unsigned char)*given < 0x80) ||
           FAIL(err, "--delimiter takes one character, tab or space");
}

/* Apostrophes and brackets are plain characters if the rows are then all alike, and else not. Those
 * that enclose every line are no part of any name. */
static void take_sample(table_t *table) {
    table->sample = sample_take(table->edges);
    if (sample_is_all_of_width(&table->sample, table->sample.width)) return;
    table->edges.literal = true;
    sample_t literal = sample_take(table->edges);
    table->edges.literal = literal.width >= 2 && sample_is_all_of_width(&literal, literal.width);
    sample_clear(table->edges.literal ? &table->sample : &literal);
    if (table->edges.literal) table->sample = literal;
}

static bool splits_in_two_at_spaces(cursor_t cursor) {
    const char delimiter[] = {cursor.delimiter, '\0'};
    cursor.delimiter = ' ';
    sample_t sample = sample_take(cursor);
    bool splits = sample_is_all_of_width(&sample, 2);
    FOR_EACH (row, &sample.rows) splits &= !text_ends_with(row_field(row, 0), delimiter);
    sample_clear(&sample);
    return splits;
}

static bool is_source_and_target(const void *context, const sample_t *sample) {
    (void)context;
    const row_t *row = sample->rows.items;
    return row->count == 2 && header_is_plain(row) &&
           row->raw[strcspn(row->raw, " ,;\t|\n")] == ' ';
}

/* A header with a space in a comment settles what names with commas leave open. */
static bool comment_splits_at_spaces(cursor_t cursor) {
    sample_t comment = {0};
    bool splits = sample_adopt_comment(&comment, cursor, is_source_and_target, NULL);
    sample_clear(&comment);
    return splits;
}

static void choose_delimiter(table_t *table, const draft_t *draft) {
    delimiter_guess guess = guess_delimiter(&table->edges, header_is_plain); /* passes "sep=" */
    if (draft->request->delimiter) return;
    table->edges.delimiter = guess.delimiter;
    if (strchr(" \t", guess.delimiter)) return;
    table->spaces_split_too = splits_in_two_at_spaces(table->edges);
    if (table->spaces_split_too && comment_splits_at_spaces(table->edges)) {
        table->edges.delimiter = ' ';
        table->spaces_split_too = false;
    } else if (guess.doubtful) {
        input_note(&draft->input, "split the fields at \"%c\"; --delimiter names another",
                   guess.delimiter);
    }
}

bool table_open(table_t *table, const draft_t *draft, const char *text, err_t *err) {
    *table = (table_t){.ends = {0, 1}};
    if (!table_cursor(&table->edges, draft->request, text, "#%/", err)) return false;
    table->bipartite = text_after(text + strspn(text, " \n"), "% bip ") != NULL;
    choose_delimiter(table, draft);
    take_sample(table);
    return true;
}

void table_clear(table_t *table) {
    sample_clear(&table->sample);
}
