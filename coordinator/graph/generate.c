#include "coordinator/graph/generate.h"

#include "common/text.h"
#include "coordinator/graph/shapes.h"

#include <ctype.h>

typedef struct {
    const char *name, *arguments, *example;
    shape_maker *make;
    shape_layout *lay;
    graph_t *(*parse)(const char *arguments, err_t *err); /* instead of `make` */
} generator_t;

/* A number too large to hold becomes UINT32_MAX, which is past every limit. */
static bool take_number(const char **text, uint32_t *value) {
    uint64_t sum = 0;
    *text += strspn(*text, " ");
    if (!isdigit((unsigned char)**text)) return false;
    for (; isdigit((unsigned char)**text); ++*text)
        sum = MIN(sum * 10 + (uint64_t)(**text - '0'), UINT32_MAX);
    *text += strspn(*text, " ");
    *value = (uint32_t)sum;
    return true;
}

static bool take_one_of(const char **text, const char *marks) {
    if (!**text || !strchr(marks, **text)) return false;
    ++*text;
    return true;
}

static graph_t *parse_edges(const char *text, err_t *err) {
    edges_t edges = {0};
    uint64_t last_node = 0;
    bool ok = true;
    while (ok && *text) {
        edge_t edge = {0};
        ok = (edges.count == 0 || take_one_of(&text, ",")) && take_number(&text, &edge.from) &&
             take_one_of(&text, "-") && take_number(&text, &edge.to);
        last_node = MAX(last_node, MAX(edge.from, edge.to));
        VEC_PUSH(&edges, edge);
    }
    if (!ok) err_set(err, "edge %zu is not two numbers, as in edges:0-1,1-2", edges.count);
    if (ok && graph_check_size(last_node + 1, edges.count, err))
        return graph_from_edges((uint32_t)last_node + 1, &edges);
    VEC_FREE(&edges);
    return NULL;
}

static graph_t *parse_ports(const char *text, err_t *err) {
    VEC(uint32_t) degrees = {0}, neighbours = {0};
    do {
        uint32_t degree = 0;
        for (node_t to; (degree == 0 || take_one_of(&text, ",")) && take_number(&text, &to);) {
            VEC_PUSH(&neighbours, to);
            degree++;
        }
        VEC_PUSH(&degrees, degree);
    } while (take_one_of(&text, "/"));

    graph_t *graph = NULL;
    if (*text)
        err_set(err, "expected the neighbours of node %zu, as in ports:1,2/0/0", degrees.count - 1);
    else
        graph =
            graph_from_ports(degrees.count, degrees.items, neighbours.count, neighbours.items, err);
    VEC_FREE(&degrees);
    VEC_FREE(&neighbours);
    return graph;
}

static const generator_t generators[] = {
    {"path", "N", "path:12", make_path, lay_path},
    {"ring", "N", "ring:16", make_ring, lay_ring},
    {"star", "N", "star:12", make_star, lay_star},
    {"complete", "N", "complete:8", make_complete, lay_ring},
    {"grid", "WxH", "grid:8x8", make_grid, lay_grid},
    {"torus", "WxH", "torus:6x6", make_torus, lay_grid},
    {"hypercube", "D", "hypercube:4", make_hypercube},
    {"tree", "N", "tree:40", make_tree},
    {"kary", "ARITY,DEPTH", "kary:2,4", make_kary, lay_kary},
    {"lollipop", "CLIQUE,TAIL", "lollipop:8,8", make_lollipop, lay_lollipop},
    {"gnm", "N,M", "gnm:40,60", make_gnm},
    {"regular", "N,DEGREE", "regular:30,3", make_regular},
    {"edges", .parse = parse_edges},
    {"ports", .parse = parse_ports},
};

static const generator_t *generator_of(const char *source) {
    for (size_t i = 0; i < COUNT_OF(generators); i++) {
        const char *rest = text_after(source, generators[i].name);
        if (rest && *rest == ':') return &generators[i];
    }
    return NULL;
}

bool generator_at(size_t index, const char **name, const char **arguments, const char **example) {
    if (index >= COUNT_OF(generators) || !generators[index].make) return false;
    *name = generators[index].name;
    *arguments = generators[index].arguments;
    *example = generators[index].example;
    return true;
}

bool generator_exists(const char *source) {
    return generator_of(source) != NULL;
}

const char *generator_nearest(const char *source) {
    char *name = alloc_printf("%.*s", (int)strcspn(source, ":"), source);
    suggestion_t nearest = {.typed = name};
    for (size_t i = 0; i < COUNT_OF(generators); i++)
        suggestion_offer(&nearest, generators[i].name);
    free(name);
    return nearest.best;
}

static bool parse_arguments(const generator_t *generator, const char *text, shape_t *shape,
                            err_t *err) {
    bool ok = take_number(&text, &shape->a);
    if (ok && strpbrk(generator->arguments, "x,"))
        ok = take_one_of(&text, "xX,") && take_number(&text, &shape->b);
    return (ok && !*text) ||
           FAIL(err, "expected %s:%s, in whole numbers", generator->name, generator->arguments);
}

graph_t *graph_generate(const char *source, uint64_t seed, err_t *err) {
    const generator_t *generator = generator_of(source);
    if (!generator) {
        err_set(err, "no such generator");
        return NULL;
    }
    const char *arguments = source + strlen(generator->name) + 1;
    if (generator->parse) return generator->parse(arguments, err);

    shape_t shape = {.random = random_seeded(seed, RANDOM_GRAPH)};
    if (!parse_arguments(generator, arguments, &shape, err) || !generator->make(&shape, err)) {
        VEC_FREE(&shape.edges);
        return NULL;
    }
    graph_t *graph = graph_from_edges(shape.node_count, &shape.edges);
    if (!generator->lay) return graph;
    graph->positions = NEW_ARRAY(point_t, graph->node_count);
    for (node_t node = 0; node < graph->node_count; node++)
        graph->positions[node] = generator->lay(&shape, node);
    return graph;
}
