#include "coordinator/graph/read/read.h"

#include "common/text.h"
#include "coordinator/graph/memory.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/text/words.h"

void note_unused_options(const graph_request *request, const input_t *input, const char *reader,
                         const char *used) {
    const struct {
        const char *name;
        bool given;
    } options[] = {
        {"format", request->format},       {"member", request->member},
        {"encoding", request->encoding},   {"skip-lines", request->skip_lines},
        {"delimiter", request->delimiter}, {"header", request->header},
        {"columns", request->columns},     {"comments", request->comments},
    };
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (options[i].given && !word_in(options[i].name, used))
            input_note(input, "ignored --%s, which does not apply to %s", options[i].name, reader);
}

typedef struct {
    const graph_request *request;
    const read_format *format;
} reading_t;

static graph_t *read_as(const reading_t *reading, const input_t *input, const char *text,
                        err_t *err) {
    const read_format *format = reading->format;
    draft_t draft = {reading->request, *input, .stated = stated_in_comments(text)};
    bool ok = format->read(&draft, text, err);
    if (!ok && !reading->request->format && format->read != read_edge_list)
        err_set(err, "%s (read as %s; --format names another)", err->text, format->name);
    graph_t *graph = ok ? draft_finish(&draft, err) : NULL;
    draft_clear(&draft);
    return graph;
}

/* Whether the two have the same nodes in the same order, but for the spelling. */
static bool is_respelling(const graph_t *exact, const graph_t *even) {
    bool same = exact->node_count == even->node_count && exact->edge_count == even->edge_count &&
                exact->names && even->names;
    for (node_t node = 0; same && node < exact->node_count; node++) {
        char *name = alloc_string(names_at(exact->names, node));
        bool changed = input_normalise(name);
        same =
            strcmp(name, names_at(even->names, node)) == 0 && !(changed && word_is_integer(name));
        free(name);
    }
    return same;
}

/* As when text that was copied from a web page is indented with no-break spaces, which can also
 * keep a number from being one. */
static bool has_spaces_round_a_name(const graph_t *graph) {
    bool has = false;
    for (node_t node = 0; !has && graph->names && node < graph->node_count; node++) {
        char *name = alloc_string(names_at(graph->names, node));
        has = input_normalise(name) &&
              (!*name || *name == ' ' || text_ends_with(name, " ") || word_is_integer(name));
        free(name);
    }
    return has;
}

/* What looks the same is the same: a no-break space is a space, and an accent is the same beside
 * its letter as on it. So the evened text gives the graph, and the exact text gives the spelling of
 * its names. Only a format with a strict syntax can have two nodes whose names look the same. */
static graph_t *read_uneven(const reading_t *reading, const input_t *input, const char *exact_text,
                            const char *even_text, err_t *err) {
    err_t ignored;
    graph_t *exact = read_as(reading, &(input_t){.quiet = true}, exact_text, &ignored);
    graph_t *even = read_as(reading, input, even_text, err);
    if (exact && !reading->format->options && (!even || !has_spaces_round_a_name(exact))) {
        graph_destroy(&even);
        return exact;
    }
    if (exact && even && exact->node_count > even->node_count)
        input_note(input, "names that differ only in the kind of a space or accent are one node");
    if (exact && even && is_respelling(exact, even)) {
        names_t *plain = even->names;
        even->names = exact->names;
        exact->names = plain;
    }
    graph_destroy(&exact);
    return even;
}

/* Placements are evened too, so each node must answer to that spelling. */
static void add_even_aliases(graph_t *graph) {
    for (node_t node = 0; graph && graph->names && node < graph->node_count; node++) {
        const char *name = names_at(graph->names, node);
        if (word_is_integer(name) || !input_may_be_uneven(name)) continue;
        char *even = alloc_string(name);
        if (input_normalise(even)) aliases_add(&graph->aliases, even, node);
        free(even);
    }
}

/* `even` is NULL if the text is so already. */
static graph_t *read_text(const graph_request *request, const input_t *input, const char *path,
                          const char *text, const char *even, err_t *err) {
    reading_t reading = {request, format_choose(request, path, even ? even : text, err)};
    if (!reading.format) return NULL;
    const char *options = reading.format->options;
    char *used = alloc_printf("format member encoding skip-lines %s", options ? options : "");
    note_unused_options(request, input, reading.format->name, used);
    free(used);
    graph_t *graph =
        even ? read_uneven(&reading, input, text, even, err) : read_as(&reading, input, text, err);
    add_even_aliases(graph);
    return graph;
}

/* Keeps the line ends, so that messages give the file's own line numbers. */
static const char *without_first_lines(char *text, uint64_t count) {
    cursor_t cursor = {.at = text};
    while (*cursor.at && cursor.lines_passed < count) cursor_skip_line(&cursor);
    size_t length = (size_t)(cursor.at - text);
    return memset(text + length - cursor.lines_passed, '\n', cursor.lines_passed);
}

static graph_t *read_unpacked(const graph_request *request, const input_t *input, const char *path,
                              bytes_t *bytes, err_t *err) {
    char *whole = input_decode(input, bytes, err);
    if (!whole) return NULL;
    const char *text = without_first_lines(whole, request->skip_lines);
    graph_t *graph = NULL;
    if (!input_may_be_uneven(text)) {
        graph = read_text(request, input, path, text, NULL, err);
    } else if (memory_claim(strlen(text), err)) {
        char *even = alloc_string(text);
        graph = read_text(request, input, path, text, input_normalise(even) ? even : NULL, err);
        free(even);
    }
    free(whole);
    return graph;
}

graph_t *graph_read(const graph_request *request, const input_t *input, bytes_t *bytes,
                    err_t *err) {
    char *member;
    graph_t *graph = NULL;
    if (input_unpack(input, bytes, &member, err)) {
        graph = read_unpacked(request, input, member ? member : request->source, bytes, err);
        if (!graph && member) err_wrap(err, "%.200s", member);
    }
    VEC_FREE(bytes);
    free(member);
    return graph;
}
