#include "robot/python_launcher.h"

#include "common/process.h"
#include "common/vec.h"

#include <errno.h>
#include <unistd.h>

/* Returns if there is none. launch.py itself goes on to `fallback` if the package cannot run. */
static void try_virtual_environment(const char **words, const char *fallback) {
    const char *folder = getenv("VIRTUAL_ENV");
    if (!folder || !*folder) return;
    char *python = alloc_printf("%s/bin/python", folder);
    words[0] = python;
    setenv("DISPERSE_FALLBACK_PYTHON", fallback, true);
    execv(python, (char *const *)words);
    unsetenv("DISPERSE_FALLBACK_PYTHON");
    free(python);
}

/* words[0] is left for the interpreter. */
static void exec_interpreter(const char **words, err_t *err) {
    const char *python = getenv("DISPERSE_PYTHON");
    if (!python || !*python) {
        python = access("/usr/bin/python3", X_OK) == 0 ? "/usr/bin/python3" : "python3";
        try_virtual_environment(words, python);
    }
    words[0] = python;
    execvp(python, (char *const *)words);
    err_set(err, "cannot run %s: %s", python, strerror(errno));
}

void python_exec(const char *const *arguments, err_t *err) {
    /* Run by path and not with -m, so that nothing in the working folder can stand in for it. */
    char *entry = process_path_beside("../share/disperse/python/launch.py");
    VEC(const char *) words = {0};
    VEC_PUSH(&words, NULL);
    VEC_PUSH(&words, "-B");
    VEC_PUSH(&words, entry);
    do {
        VEC_PUSH(&words, *arguments);
    } while (*arguments++);
    if (access(entry, R_OK) != 0) {
        err_set(err, "the Python package is not installed: %s is missing", entry);
    } else {
        exec_interpreter(words.items, err);
    }
    VEC_FREE(&words);
    free(entry);
}
