#include "coordinator/graph/read/header.h"

#include "common/text.h"
#include "coordinator/graph/text/words.h"

/* What may stand beside "source" or "target" in the name of a column of nodes. */
static const char node_words[] = "id node nodeid nodeindex vertex vertexid name nodename";

/* Whether the key is a word with something before or after it, which is put in `rest`. */
static bool split_off(const word_t *key, const char *word, word_t *rest) {
    const char *after = text_after(key->text, word);
    if (!after && !text_ends_with(key->text, word)) return false;
    int length = (int)(strlen(key->text) - strlen(word));
    snprintf(rest->text, sizeof rest->text, "%.*s", length, after ? after : key->text);
    return true;
}

static size_t width_of(const row_t *row) {
    return MIN(row->count, SAMPLE_COLUMNS);
}

/* Finds two columns whose names differ only in the two words, the first at or after `from`. */
static bool find_twins(const row_t *row, const char *const words[2], size_t from, size_t ends[2],
                       word_t *rest) {
    for (ends[0] = from; ends[0] < width_of(row); ends[0]++) {
        word_t first = word_key(row_field(row, ends[0])), other;
        if (!split_off(&first, words[0], rest)) continue;
        for (ends[1] = 0; ends[1] < width_of(row); ends[1]++) {
            word_t second = word_key(row_field(row, ends[1]));
            if (ends[1] != ends[0] && split_off(&second, words[1], &other) &&
                strcmp(rest->text, other.text) == 0)
                return true;
        }
    }
    return false;
}

static const char *const plain_pairs[][2] = {
    {"source", "target"},      {"src", "dst"},     {"src", "dest"},           {"src", "tgt"},
    {"source", "destination"}, {"source", "dest"}, {"origin", "destination"}, {"from", "to"},
};

bool header_find_pair(const row_t *row, const char *const keys[2], size_t columns[2]) {
    word_t rest;
    for (size_t from = 0; find_twins(row, keys, from, columns, &rest); from = columns[0] + 1)
        if (!*rest.text) return true;
    return false;
}

bool header_names_ends(const row_t *row, size_t ends[2]) {
    for (size_t i = 0; i < COUNT_OF(plain_pairs); i++)
        if (header_find_pair(row, plain_pairs[i], ends)) return true;
    word_t rest;
    for (size_t i = 0; i < COUNT_OF(plain_pairs); i++)
        for (size_t from = 0; find_twins(row, plain_pairs[i], from, ends, &rest);
             from = ends[0] + 1)
            if (word_in(rest.text, node_words)) return true;
    return false;
}

bool header_is_plain(const row_t *row) {
    size_t ends[2];
    return header_names_ends(row, ends);
}

static bool has_like_below(const sample_t *sample, size_t row, const size_t ends[2],
                           const char *stem) {
    for (size_t end = 0; end < 2; end++) {
        if (sample_has_below(sample, row, row_field(&sample->rows.items[row], ends[end])))
            return true;
        for (size_t i = row + 1; *stem && i < sample->rows.count; i++) {
            word_t key = word_key(row_field(&sample->rows.items[i], ends[end])), rest;
            if (split_off(&key, stem, &rest) && strlen(rest.text) <= 4) return true;
        }
    }
    return row + 1 == sample->rows.count;
}

static bool is_header_by(const sample_t *sample, size_t row, const char *const words[2],
                         size_t ends[2]) {
    word_t stem;
    for (size_t from = 0; find_twins(&sample->rows.items[row], words, from, ends, &stem);
         from = ends[0] + 1) {
        /* "1,2" and "a,b" alone are edges. */
        bool bare = !*stem.text && strchr("1a", words[0][0]);
        if (bare || word_is_integer(stem.text) || sample->kinds[ends[0]] == CELL_REAL ||
            word_in(stem.text, "port time date year x y lat lon"))
            continue;
        bool numbered = sample->kinds[ends[0]] == CELL_INTEGER;
        bool telling = !*stem.text || strlen(stem.text) > 2 || word_in(stem.text, "id v");
        if ((numbered || telling) && !has_like_below(sample, row, ends, stem.text)) return true;
    }
    return false;
}

bool header_hints_at_ends(const sample_t *sample, size_t row, size_t ends[2]) {
    static const char *const pairs[][2] = {
        {"1", "2"},          {"u", "v"}, {"start", "end"},       {"tail", "head"},
        {"parent", "child"}, {"a", "b"}, {"sender", "receiver"}, {"init", "term"},
    };
    for (size_t i = 0; i < COUNT_OF(plain_pairs); i++)
        if (is_header_by(sample, row, plain_pairs[i], ends)) return true;
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (is_header_by(sample, row, pairs[i], ends)) return true;
    return false;
}

bool header_numbers_columns(const row_t *row) {
    uint64_t number;
    for (size_t column = 0; column < row->count; column++)
        if (!text_to_unsigned(row_field(row, column), &number) || number != column) return false;
    return row->count >= 2;
}

bool header_names_attribute(const char *cell) {
    return word_key_in(cell,
                       "weight weights cost distance dist length capacity time timestamp date "
                       "year value count rating sign type label kind relation interaction "
                       "color colour line id index edge edgeid key no unnamed0");
}

bool header_has_usual_word(const row_t *row) {
    for (size_t column = 0; column < width_of(row); column++)
        if (word_key_in(
                row_field(row, column),
                "node vertex name label neighbour neighbor neighbours neighbors weight source "
                "target from destination distance"))
            return true;
    return false;
}
