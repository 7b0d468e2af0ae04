/* nauty's graph6, sparse6 and digraph6: a graph a line, six bits a character. */
#include "common/text.h"
#include "coordinator/graph/read/formats.h"

#include <inttypes.h>

enum { LOWEST = 63, HIGHEST = 126 };

typedef struct {
    char kind; /* ':' for sparse6, '&' for digraph6, 0 for graph6 */
    uint64_t node_count;
    const char *data;
    uint64_t bit_count, bits_read;
} code_t;

static uint64_t take_bits(code_t *code, unsigned count) {
    uint64_t value = 0;
    for (; count > 0; count--, code->bits_read++) {
        unsigned group = (unsigned)(code->data[code->bits_read / 6] - LOWEST);
        value = value << 1 | (group >> (5 - code->bits_read % 6) & 1);
    }
    return value;
}

static uint64_t bits_left(const code_t *code) {
    return code->bit_count - code->bits_read;
}

static bool take_node_count(code_t *code, err_t *err) {
    size_t marks = MIN(strspn(code->data, "~"), 2);
    unsigned width = marks ? 18 * (unsigned)marks : 6;
    if (code->bit_count < 6 * marks + width) return FAIL(err, "the number of nodes is missing");
    code->bits_read = 6 * marks;
    code->node_count = take_bits(code, width);
    return graph_check_size(code->node_count, 0, err);
}

static bool open_code(code_t *code, const char *line, err_t *err) {
    *code = (code_t){0};
    line += strspn(line, " \t");
    if (text_after(line, ">>") && strstr(line, "<<")) line = strstr(line, "<<") + 2;
    line += *line == '\n';
    if (*line == ':' || *line == '&') code->kind = *line++;
    for (code->data = line; *line >= LOWEST && *line <= HIGHEST; line++) code->bit_count += 6;
    line += strspn(line, " \t");
    if (*line && *line != '\n') return FAIL(err, "a character is not one from ? to ~");
    if (!take_node_count(code, err)) return false;

    uint64_t n = code->node_count, wanted = ((code->kind ? n * n : n * (n - 1) / 2) + 5) / 6;
    if (code->kind == ':' || bits_left(code) / 6 == wanted) return true;
    return FAIL(err, "%" PRIu64 " nodes take %" PRIu64 " characters, but there are %" PRIu64, n,
                wanted, bits_left(code) / 6);
}

/* The upper triangle by columns, or the whole matrix of a digraph. */
static bool read_matrix(draft_t *draft, code_t *code, err_t *err) {
    for (node_t a = 0; a < code->node_count; a++)
        for (node_t b = 0; b < (code->kind ? code->node_count : a); b++)
            if (take_bits(code, 1) && !draft_edge(draft, a, b, err)) return false;
    return true;
}

/* Pairs of a bit, which steps to the next node, and a node: a later one to go to, or an earlier
 * one to join. */
static bool read_sparse(draft_t *draft, code_t *code, err_t *err) {
    unsigned width = 0;
    while (UINT64_C(1) << width < code->node_count) width++;
    for (uint64_t node = 0; bits_left(code) > width;) {
        node += take_bits(code, 1);
        uint64_t other = take_bits(code, width);
        if (node >= code->node_count) break; /* padding */
        if (other > node)
            node = other;
        else if (!draft_edge(draft, (node_t)other, (node_t)node, err))
            return false;
    }
    return true;
}

static void pass_code(cursor_t *cursor, const code_t *code) {
    cursor->at = code->data;
    cursor_skip_line(cursor);
}

bool read_graph6(draft_t *draft, const char *text, err_t *err) {
    cursor_t cursor = cursor_on_words(text, "#");
    code_t code;
    cursor_find_row(&cursor);
    if (!open_code(&code, cursor.at, err) || !draft_count_nodes(draft, code.node_count, err))
        return FAIL_IN(err, "line %zu", cursor.lines_passed + 1);
    size_t graphs = 1;
    for (pass_code(&cursor, &code); cursor_find_row(&cursor); cursor_skip_line(&cursor)) graphs++;
    if (graphs > 1)
        input_note(&draft->input, "read the first of %zu graphs; --skip-lines picks another",
                   graphs);
    return code.kind == ':' ? read_sparse(draft, &code, err) : read_matrix(draft, &code, err);
}

bool looks_like_graph6(const graph_request *request, const char *text) {
    enum { LINES_TRIED = 3 };
    (void)request;
    cursor_t cursor = cursor_on_words(text, "#");
    size_t tried = 0;
    for (; tried < LINES_TRIED && cursor_find_row(&cursor) && *cursor.at != ';'; tried++) {
        code_t code;
        err_t ignored;
        if (!open_code(&code, cursor.at, &ignored)) return false;
        pass_code(&cursor, &code);
    }
    return tried > 0;
}
