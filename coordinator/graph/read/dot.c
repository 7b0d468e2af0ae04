/* DOT, read by Graphviz's own parser. */
#include "common/text.h"
#include "coordinator/graph/memory.h"
#include "coordinator/graph/read/formats.h"

#include <cgraph.h>
#include <ctype.h>
#include <limits.h>
#include <pthread.h>

/* cgraph keeps its parser in globals, and hands over its complaints with no context. */
static pthread_mutex_t parser_lock = PTHREAD_MUTEX_INITIALIZER;
static err_t complaints;

static int on_complaint(char *piece) {
    err_set(&complaints, "%s%s", complaints.text, piece);
    return 0;
}

/* cgraph crashes when an allocation fails, so memory is claimed for all that it is about to make.
 * Once a claim fails, it is given no more text and may make no more edges. */
typedef struct {
    const char *start;
    uint64_t objects;
    names_t *attributes;
    size_t depth; /* of the deepest subgraph; each level has its own entry for an object */
    size_t longest_token;
    bool exhausted;
} growth_t;

static growth_t growth;

enum { BYTES_AN_ENTRY = 256 };

static bool claim_objects(uint64_t count, uint64_t more_bytes) {
    uint64_t each =
        BYTES_AN_ENTRY * (growth.depth + 1) + sizeof(char *) * names_count(growth.attributes);
    err_t ignored;
    growth.exhausted = growth.exhausted || !memory_claim(count * each + more_bytes, &ignored);
    return !growth.exhausted;
}

static bool is_in_name(char c) {
    return isalnum((unsigned char)c) || c == '_' || c == '.' || (unsigned char)c >= 0x80;
}

/* Whether the name before this equals sign may be a new one. One in quotes always may. */
static bool is_new_attribute(const char *equals) {
    const char *end = equals, *start;
    while (end > growth.start && isspace((unsigned char)end[-1])) end--;
    for (start = end; start > growth.start && is_in_name(start[-1]);) start--;
    char *name = alloc_printf("%.*s", (int)MIN(end - start, INT_MAX), start);
    uint32_t known = names_count(growth.attributes);
    bool is_new = names_add(growth.attributes, name) == known || !*name;
    free(name);
    return is_new;
}

/* A piece ends at an equals sign, since a new attribute makes every object longer. */
static int supply(void *channel, char *buffer, int size) {
    enum { PIECE = 256, MOST_COPIES = 4 };
    const char **text = channel;
    size_t length = strnlen(*text, MIN((size_t)size, PIECE));
    const char *equals = memchr(*text, '=', length);
    if (equals) length = (size_t)(equals + 1 - *text);
    uint64_t lengthened = equals && is_new_attribute(equals) ? growth.objects : 0;
    if (!claim_objects(length,
                       2 * sizeof(char *) * lengthened + MOST_COPIES * growth.longest_token))
        return 0;
    memcpy(buffer, *text, length);
    *text += length;
    return (int)length;
}

/* cgraph asks for each new object's ID, and does without an edge that gets none. */
static long give_id(void *state, int kind, char *name, IDTYPE *id, int create) {
    growth.objects += create != 0;
    if (create && kind == AGEDGE && !claim_objects(1, 0)) return 0;
    return AgIdDisc.map(state, kind, name, id, create);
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

/* An open subgraph. */
typedef struct {
    uint64_t names;
    uint64_t last_group; /* the names in the subgraph within it that was closed last */
    uint64_t tails;      /* the same, once an edge's operator has followed */
    bool in_attributes;
} group_t;

/* "{a b} -- {c d}" makes four edges at a stroke. Takes the token at `at`, and returns how many such
 * edges it completes, counting a name as often as it is written. */
static uint64_t count_product(group_t *group, const char *at) {
    if (*at == '[' || *at == ']') group->in_attributes = *at == '[';
    if (*at == '{') *group = (group_t){0};
    if (*at == '-' && (at[1] == '-' || at[1] == '>')) group->tails = group->last_group;
    if (*at == '"' || (is_in_name(*at) && !is_in_name(at[1]))) {
        group->names += !group->in_attributes;
        group->last_group = group->tails = 0;
    }
    if (*at != '}') return 0;
    uint64_t names = group[1].names, edges = group->tails * names;
    *group = (group_t){group->names + names, names};
    return edges;
}

/* cgraph recurses into subgraphs, a comment or string that is left open would swallow the next
 * file too, and nothing can stop it within a statement. */
static bool survey(const char *text, err_t *err) {
    group_t groups[MAX_NESTING + 2] = {{0}};
    for (size_t depth = 0, line = 1; *text;) {
        const char *end = end_of_token(text);
        if (!end) return FAIL(err, "line %zu: a comment or a string is not closed", line);
        if (*text == '}' && depth > 0) depth--;
        if (*text == '{' && ++depth > MAX_NESTING)
            return FAIL(err, "line %zu: subgraphs nest too deeply: the limit is %d", line,
                        MAX_NESTING);
        uint64_t edges = count_product(&groups[depth], text);
        if (edges &&
            !(graph_check_size(0, edges, err) && memory_claim(edges * BYTES_AN_ENTRY, err)))
            return FAIL_IN(err, "line %zu", line);
        growth.depth = MAX(growth.depth, depth);
        growth.longest_token = MAX(growth.longest_token, (size_t)(end - text));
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
        draft_attribute(draft, node, "name", attribute(dot_node, "name")); /* from igraph */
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
    Agiddisc_t ids = AgIdDisc;
    ids.map = give_id;
    Agdisc_t discipline = AgDefaultDisc;
    discipline.id = &ids;
    discipline.io = &io;
    size_t graphs = 0;
    bool ok = true;
    for (Agraph_t *dot; (dot = agread((void *)&text, &discipline)); agclose(dot))
        if (graphs++ == 0 && !growth.exhausted) ok = copy_graph(draft, dot, err);
    if (growth.exhausted) return memory_refuse(err);

    const char *colon = strstr(complaints.text, ": "),
               *message = colon ? colon + 2 : complaints.text;
    if (*complaints.text) return FAIL(err, "%.*s", (int)strcspn(message, "\n"), message);
    draft_note_other_graphs(draft, graphs);
    return ok;
}

bool read_dot(draft_t *draft, const char *text, err_t *err) {
    pthread_mutex_lock(&parser_lock);
    complaints.text[0] = '\0';
    growth = (growth_t){.start = text, .attributes = names_new()};
    agusererrf previous = agseterrf(on_complaint);
    agreadline(1);
    bool ok = survey(text, err) && read_graphs(draft, text, err);
    agseterrf(previous);
    names_destroy(&growth.attributes);
    pthread_mutex_unlock(&parser_lock);
    return ok;
}
