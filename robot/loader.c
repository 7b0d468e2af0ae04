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

const disperse_algorithm *algorithm_builtin(const char *name, err_t *err) {
    suggestion_t suggestion = {.typed = name};
    for (const disperse_algorithm *const *known = builtin_algorithms; *known; known++) {
        if (strcmp((*known)->name, name) == 0) return *known;
        suggestion_offer(&suggestion, (*known)->name);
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

bool algorithm_check_name(const char *name, err_t *err) {
    err_t unknown;
    return !algorithm_builtin(name, &unknown) ||
           FAIL(err, "'%s' is the name of a built-in algorithm", name);
}

static bool check_plugin(const disperse_plugin *plugin, err_t *err) {
    if (!plugin) return FAIL(err, "it exports no algorithm; add DISPERSE_EXPORT(your_algorithm);");
    if (plugin->abi != DISPERSE_ABI)
        return FAIL(err, "it was built for version %u of disperse.h, and this is version %d",
                    plugin->abi, DISPERSE_ABI);
    const disperse_algorithm *algorithm = plugin->algorithm;
    if (!algorithm->name || !*algorithm->name) return FAIL(err, "its algorithm has no .name");
    if (!algorithm->act) return FAIL(err, "its algorithm has no .act");
    for (const disperse_message *kind = algorithm->messages; kind && kind->name; kind++)
        if (text_word_count(kind->arguments) > DISPERSE_MAX_ARGUMENTS)
            return FAIL(err, "its message %s has more than %d arguments", kind->name,
                        DISPERSE_MAX_ARGUMENTS);
    return algorithm_check_name(algorithm->name, err);
}

const disperse_algorithm *algorithm_load(const char *source, err_t *err) {
    if (text_ends_with(source, ".c")) {
        err_set(err, "%s is C source; build it first: cc -shared -fPIC -o mine.so %s", source,
                source);
        return NULL;
    }
    if (!algorithm_is_shared_object(source)) return algorithm_builtin(source, err);

    /* Without a slash, dlopen would search the system's folders instead of this one. */
    char *path = alloc_printf("%s%s", strchr(source, '/') ? "" : "./", source);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    free(path);
    if (!library) {
        err_set(err, "cannot load the algorithm: %s", dlerror());
        return NULL;
    }
    const disperse_plugin *plugin = dlsym(library, "disperse_exported");
    if (check_plugin(plugin, err)) {
        setlinebuf(stdout); /* What it prints must not be lost when its process is killed. */
        return plugin->algorithm;
    }
    err_wrap(err, "%s", source);
    dlclose(library);
    return NULL;
}
