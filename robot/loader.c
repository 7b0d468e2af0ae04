#include "robot/loader.h"

#include "common/alloc.h"
#include "common/text.h"
#include "robot/algorithms/builtin.h"

#include <dlfcn.h>
#include <string.h>

bool algorithm_is_python(const char *source) {
    return text_ends_with(source, ".py");
}

bool algorithm_is_shared_object(const char *source) {
    return text_ends_with(source, ".so") || (strchr(source, '/') && !algorithm_is_python(source));
}

const algorithm_t *algorithm_builtin(const char *name, err_t *err) {
    suggestion_t suggestion = {.typed = name};
    for (const algorithm_t *const *known = builtin_algorithms; *known; known++) {
        if (strcmp((*known)->base->name, name) == 0) return *known;
        suggestion_offer(&suggestion, (*known)->base->name);
    }
    if (suggestion.best) {
        err_set(err, "unknown algorithm '%s'; did you mean %s?", name, suggestion.best);
    } else {
        err_set(err,
                "unknown algorithm '%s'; `disperse algorithms` lists them, and your own is a "
                ".so or .py file",
                name);
    }
    return NULL;
}

static bool check_plugin(const disperse_plugin *plugin, err_t *err) {
    if (!plugin) return FAIL(err, "it exports no algorithm; add DISPERSE_EXPORT(your_algorithm);");
    if (plugin->abi != DISPERSE_ABI && plugin->abi != DISPERSE_ABI_WITH_TRAITS)
        return FAIL(err, "it was built for version %u of disperse.h, and this is version %d",
                    plugin->abi, DISPERSE_ABI_WITH_TRAITS);
    const disperse_algorithm *algorithm = plugin->algorithm;
    if (!algorithm->name || !*algorithm->name) return FAIL(err, "its algorithm has no .name");
    if (!algorithm->act) return FAIL(err, "its algorithm has no .act");
    for (const disperse_message *kind = algorithm->messages; kind && kind->name; kind++)
        if (text_word_count(kind->arguments) > DISPERSE_MAX_ARGUMENTS)
            return FAIL(err, "its message %s has more than %d arguments", kind->name,
                        DISPERSE_MAX_ARGUMENTS);
    return true;
}

/* A later header's traits are longer. They load as long as they ask for nothing unknown here. */
static bool read_traits(const disperse_traits *exported, disperse_traits *traits, err_t *err) {
    *traits = (disperse_traits){0};
    if (!exported) return true;
    memcpy(traits, exported, MIN(exported->size, sizeof *traits));
    bool unknown =
        traits->knows >= 2 * DISPERSE_KNOWS_DIAMETER || traits->survives >= 2 * DISPERSE_CHANGES;
    /* A later member may lie in the padding after our last. */
    size_t known = offsetof(disperse_traits, takes_shortcuts) + sizeof traits->takes_shortcuts;
    for (size_t i = known; i < exported->size; i++) unknown |= ((const char *)exported)[i] != 0;
    return !unknown || FAIL(err, "it has a trait that this release does not know");
}

static bool load_shared_object(const char *source, algorithm_t *algorithm, err_t *err) {
    /* Without a slash, dlopen would search the system's folders instead of this one. */
    char *path = alloc_printf("%s%s", strchr(source, '/') ? "" : "./", source);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    free(path);
    if (!library) return FAIL(err, "cannot load the algorithm: %s", dlerror());
    const disperse_plugin *plugin = dlsym(library, "disperse_exported");
    if (!check_plugin(plugin, err) ||
        !read_traits(dlsym(library, "disperse_exported_traits"), &algorithm->traits, err)) {
        dlclose(library);
        return FAIL_IN(err, "%s", source);
    }
    setlinebuf(stdout); /* What it prints must not be lost when its process is killed. */
    algorithm->base = plugin->algorithm;
    algorithm->trusted = false;
    return true;
}

bool algorithm_load(const char *source, algorithm_t *algorithm, err_t *err) {
    if (text_ends_with(source, ".c"))
        return FAIL(err, "%s is C source; build it first: cc -shared -fPIC -o mine.so %s", source,
                    source);
    if (algorithm_is_shared_object(source)) return load_shared_object(source, algorithm, err);
    const algorithm_t *builtin = algorithm_builtin(source, err);
    if (builtin) *algorithm = *builtin;
    return builtin != NULL;
}
