/* DOT, read by Graphviz's own parser. */
#include "common/text.h"
#include "coordinator/graph/read/formats.h"

#include <cgraph.h>
#include <pthread.h>

/* cgraph keeps its parser in globals, and hands over its complaints with no context. */
static pthread_mutex_t parser_lock = PTHREAD_MUTEX_INITIALIZER;
static err_t complaints;

static int on_complaint(char *piece) {
    err_set(&complaints, "%s%s", complaints.text, piece);
    return 0;
}

static int supply(void *channel, char *buffer, int size) {
    const char **text = channel;
    size_t length = strnlen(*text, (size_t)size);
    memcpy(buffer, *text, length);
    *text += length;
    return (int)length;
}

/* The last character of the comment or string that starts at `at`, which is `at` itself for
 * anything else; NULL if it is not closed. */
static const char *end_of_token(const char *at) {
    if (*at == '#' || text_after(at, "//")) return strchrnul(at, '\n') - 1;
    if (text_after(at, "/*")) return (at = strstr(at + 2, "*/")) ? at + 1 : NULL;
    if (*at == '"') {
        for (at++; *at && *at != '"'; at++) at += at[0] == '\\' && at[1];
    } else if (*at == '<') {
        for (size_t depth = 1; depth > 0 && *++at;) depth = depth + (*at == '<') - (*at == '>');
    }
    return *at ? at : NULL;
}

/* cgraph recurses into subgraphs, and a comment or string that is left open would swallow the next
 * file too. */
static bool check_closed(const char *text, err_t *err) {
    for (size_t depth = 0, line = 1; *text;) {
        const char *end = end_of_token(text);
        if (!end) return FAIL(err, "line %zu: a comment or a string is not closed", line);
        if (*text == '}' && depth > 0) depth--;
        if (*text == '{' && ++depth > MAX_NESTING)
            return FAIL(err, "line %zu: subgraphs nest too deeply: the limit is %d", line,
                        MAX_NESTING);
        while (text <= end) line += *text++ == '\n';
    }
    return true;
}

static const char *attribute(void *object, const char *name) {
    const char *value = agget(object, (char *)name);
    return value ? value : "";
}

static bool copy_edge(draft_t *draft, Agedge_t *dot_edge, err_t *err) {
    edge_t edge;
    if (!draft_node(draft, agnameof(agtail(dot_edge)), &edge.from, err) ||
        !draft_node(draft, agnameof(aghead(dot_edge)), &edge.to, err))
        return false;
    draft_port(draft, edge, 0, attribute(dot_edge, "source_port"), 0);
    draft_port(draft, edge, 1, attribute(dot_edge, "target_port"), 0);
    return draft_edge(draft, edge.from, edge.to, err);
}

static bool copy_graph(draft_t *draft, Agraph_t *dot, err_t *err) {
    for (Agnode_t *dot_node = agfstnode(dot); dot_node; dot_node = agnxtnode(dot, dot_node)) {
        node_t node;
        if (!draft_node(draft, agnameof(dot_node), &node, err)) return false;
        draft_attribute(draft, node, "label", attribute(dot_node, "label"));
        draft_attribute(draft, node, "pos", attribute(dot_node, "pos"));
    }
    for (Agnode_t *dot_node = agfstnode(dot); dot_node; dot_node = agnxtnode(dot, dot_node))
        for (Agedge_t *edge = agfstout(dot, dot_node); edge; edge = agnxtout(dot, edge))
            if (!copy_edge(draft, edge, err)) return false;
    return true;
}

/* Reads to the end, which leaves the parser ready for another file. A warning counts as an error,
 * because it means a guess: 1a is split into two nodes. */
static bool read_graphs(draft_t *draft, const char *text, err_t *err) {
    Agiodisc_t io = AgIoDisc;
    io.afread = supply;
    Agdisc_t discipline = AgDefaultDisc;
    discipline.io = &io;
    size_t graphs = 0;
    bool ok = true;
    for (Agraph_t *dot; (dot = agread((void *)&text, &discipline)); agclose(dot))
        if (graphs++ == 0) ok = copy_graph(draft, dot, err);

    const char *colon = strstr(complaints.text, ": "),
               *message = colon ? colon + 2 : complaints.text;
    if (*complaints.text) return FAIL(err, "%.*s", (int)strcspn(message, "\n"), message);
    draft_note_other_graphs(draft, graphs);
    return ok;
}

bool read_dot(draft_t *draft, const char *text, err_t *err) {
    if (!check_closed(text, err)) return false;
    pthread_mutex_lock(&parser_lock);
    complaints.text[0] = '\0';
    agusererrf previous = agseterrf(on_complaint);
    agreadline(1);
    bool ok = read_graphs(draft, text, err);
    agseterrf(previous);
    pthread_mutex_unlock(&parser_lock);
    return ok;
}
