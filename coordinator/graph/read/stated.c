#include "coordinator/graph/read/stated.h"

#include "common/text.h"
#include "coordinator/graph/text/rows.h"
#include "coordinator/graph/text/words.h"

#include <ctype.h>
#include <inttypes.h>

enum { MOST_TOKENS = 48 };

typedef struct {
    word_t word;
    uint64_t number;
    bool is_number, used;
} token_t;

/* Runs of letters, and runs of digits with or without commas between the thousands. */
static size_t tokens_of(const char *line, token_t tokens[MOST_TOKENS]) {
    size_t count = 0;
    for (const char *at = line; *at && *at != '\n' && count < MOST_TOKENS;) {
        word_t word = {""};
        size_t length = 0;
        for (; isalnum((unsigned char)*at) || *at == '.'; at++) {
            if (length + 1 < sizeof word.text) word.text[length++] = *at;
            at += isdigit((unsigned char)*at) && at[1] == ',' && strspn(at + 2, "0123456789") == 3;
        }
        if (length == 0) {
            at++;
            continue;
        }
        if (word.text[length - 1] == '.') word.text[length - 1] = '\0';
        token_t *token = &tokens[count++];
        *token = (token_t){word};
        token->is_number = text_to_unsigned(word.text, &token->number);
    }
    return count;
}

/* Each such word takes the free number before it, or else the one after it, unless that begins a
 * range as in "nodes 1 to 5". */
static void read_phrases(stated_t *stated, token_t *tokens, size_t count) {
    for (token_t *token = tokens, *end = tokens + count; token < end; token++) {
        bool of_nodes = word_in(token->word.text, "nodes vertices");
        if (!of_nodes && !word_in(token->word.text, "edges arcs links")) continue;
        token_t *number = token + 1;
        if (token > tokens && token[-1].is_number && !token[-1].used)
            number = token - 1;
        else if (number == end || !number->is_number ||
                 (number + 1 < end && (number[1].is_number || word_in(number[1].word.text, "to"))))
            continue;
        number->used = true;
        uint64_t *figure = of_nodes ? &stated->nodes : &stated->edges;
        if (!*figure) *figure = number->number;
    }
}

void stated_add_line(stated_t *stated, const char *line) {
    token_t tokens[MOST_TOKENS];
    read_phrases(stated, tokens, tokens_of(line, tokens));
}

stated_t stated_in_comments(const char *text) {
    stated_t stated = {0};
    size_t sides = 0; /* from KONECT's first line: how many of the numbers below it count nodes */
    for (cursor_t cursor = cursor_on_words(text, "#%/"); cursor_find_comment(&cursor);
         cursor_skip_line(&cursor)) {
        token_t tokens[MOST_TOKENS];
        size_t count = tokens_of(cursor.at, tokens);
        if (count == 0) continue;
        if (sides && count >= 3 && tokens[0].is_number && tokens[1].is_number &&
            tokens[2].is_number)
            return (stated_t){tokens[1].number + (sides - 1) * tokens[2].number, tokens[0].number};
        const char *first = tokens[0].word.text;
        sides = word_in(first, "bip") ? 2 : word_in(first, "sym asym");
        read_phrases(&stated, tokens, count);
    }
    return stated;
}

/* Files count loops or not, and an edge once or in each direction. */
static bool counts_edges(uint64_t stated, uint64_t edges, uint64_t loops) {
    return stated == edges || stated == edges + loops || stated == 2 * edges ||
           stated == 2 * edges + loops || stated == 2 * (edges + loops);
}

void stated_check(stated_t stated, const graph_t *graph, size_t listed, size_t loops,
                  const input_t *input) {
    if (stated.edges && !counts_edges(stated.edges, listed, loops) &&
        !counts_edges(stated.edges, graph->edge_count, loops))
        input_note(input, "the header says %" PRIu64 " edges, but the file has %zu%s", stated.edges,
                   listed + loops, listed + loops < stated.edges ? ": it may be cut short" : "");
    if (stated.nodes && stated.nodes != graph->node_count)
        input_note(input, "the header says %" PRIu64 " nodes, but the file has %u", stated.nodes,
                   graph->node_count);
}
