#include "tools/play/catalogue.h"

#include "common/text.h"
#include "coordinator/graph/generate.h"
#include "robot/algorithms/builtin.h"
#include "tools/commands/algorithms.h"
#include "tools/play/limits.h"
#include "tools/report.h"

#include <limits.h>

static const struct {
    const char *option, *value, *summary;
} adversaries[] = {
    {"lose", "none", "No robot is lost."},
    {"lose", "random:3", "Up to three robots are lost, at random."},
    {"lose", "nasty:3", "Up to three robots are lost, where it hurts."},
    {"scheduler", "all", "Every robot is active in every round."},
    {"scheduler", "coin", "A coin decides for each robot whether it is active."},
    {"scheduler", "one", "One robot is active in each round."},
    {"scheduler", "starve", "One robot is active only in every 16th round."},
    {"scheduler", "nasty", "One robot is active in each round, walkers first."},
    {"changes", "none", "The graph stays as it is."},
    {"changes", "cut", "Edges come and go, and the graph stays connected."},
    {"changes", "rewire", "Each round has a new random graph."},
    {"changes", "nasty", "In each round, one edge alone leads to a free node."},
};

static bool offer(catalogue_t *catalogue, const char *source, err_t *err) {
    program_t *program = program_open(source, err);
    if (!program) return false;
    char *name = text_inert(program_algorithm(program)->name);
    while (catalogue_algorithm(catalogue, name)) {
        char *other = alloc_printf("%s'", name);
        free(name);
        name = other;
    }
    VEC_PUSH(&catalogue->algorithms, (offer_t){name, source, program});
    return true;
}

bool catalogue_load(catalogue_t *catalogue, const cli_args *args, err_t *err) {
    for (const algorithm_t *const *algorithm = builtin_algorithms; *algorithm; algorithm++)
        if (!offer(catalogue, (*algorithm)->base->name, err)) return false;
    const char *source;
    for (size_t i = 0; (source = cli_text_at(args, "algorithm", i)); i++)
        if (!catalogue_algorithm(catalogue, source) && !offer(catalogue, source, err)) return false;
    return true;
}

static void forget(upload_t *upload) {
    free(upload->name);
    free(upload->bytes);
}

void catalogue_clear(catalogue_t *catalogue) {
    FOR_EACH (offer, &catalogue->algorithms) {
        free(offer->name);
        program_destroy(&offer->program);
    }
    VEC_FREE(&catalogue->algorithms);
    for (size_t i = 0; i < MOST_UPLOADS; i++) forget(&catalogue->uploads[i]);
}

static json_t *generators_json(void) {
    json_t *list = json_array();
    const char *name, *arguments, *example;
    for (size_t i = 0; generator_at(i, &name, &arguments, &example); i++)
        json_array_append_new(list, json_pack("{ss ss ss}", "name", name, "arguments", arguments,
                                              "example", example));
    return list;
}

static json_t *algorithms_json(const catalogue_t *catalogue) {
    json_t *list = json_array();
    FOR_EACH (offer, &catalogue->algorithms) {
        json_t *description = algorithm_json(program_algorithm(offer->program));
        json_object_set_new(description, "name", json_string(offer->name));
        json_object_set_new(description, "own", json_boolean(!program_is_builtin(offer->program)));
        json_array_append_new(list, description);
    }
    return list;
}

static json_t *adversaries_json(void) {
    json_t *options = json_pack("{s[] s[] s[]}", "lose", "scheduler", "changes");
    for (size_t i = 0; i < COUNT_OF(adversaries); i++)
        json_array_append_new(
            json_object_get(options, adversaries[i].option),
            json_pack("{ss ss}", "value", adversaries[i].value, "summary", adversaries[i].summary));
    return options;
}

json_t *catalogue_json(const catalogue_t *catalogue) {
    return json_pack("{so so so s{si si si si si}}", "generators", generators_json(), "algorithms",
                     algorithms_json(catalogue), "adversaries", adversaries_json(), "limits",
                     "uploadBytes", PLAY_UPLOAD_BYTES, "nodes", PLAY_NODES, "edges", PLAY_EDGES,
                     "robots", PLAY_ROBOTS, "rounds", PLAY_ROUNDS);
}

static bool is_file_name(const char *name) {
    char *inert = text_inert(name);
    bool printable = strcmp(inert, name) == 0;
    free(inert);
    return printable && name[strspn(name, ".")] && !strchr(name, '/') && strlen(name) <= NAME_MAX;
}

bool catalogue_add_upload(catalogue_t *catalogue, const char *name, bytes_t content, err_t *err) {
    if (!is_file_name(name)) return FAIL(err, "'%.80s' is not a file's name alone", name);
    const upload_t *same = catalogue_upload(catalogue, name);
    size_t replaced = same ? (size_t)(same - catalogue->uploads) : MOST_UPLOADS - 1;
    forget(&catalogue->uploads[replaced]);
    memmove(catalogue->uploads + 1, catalogue->uploads, replaced * sizeof(upload_t));
    catalogue->uploads[0] =
        (upload_t){alloc_string(name), alloc_copy(content.data, content.size, 1), content.size};
    return true;
}

const offer_t *catalogue_algorithm(const catalogue_t *catalogue, const char *name) {
    FOR_EACH (offer, &catalogue->algorithms)
        if (strcmp(offer->name, name) == 0) return offer;
    return NULL;
}

const upload_t *catalogue_upload(const catalogue_t *catalogue, const char *name) {
    for (size_t i = 0; i < MOST_UPLOADS && catalogue->uploads[i].name; i++)
        if (strcmp(catalogue->uploads[i].name, name) == 0) return &catalogue->uploads[i];
    return NULL;
}
