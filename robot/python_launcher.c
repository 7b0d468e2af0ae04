#include "robot/python_launcher.h"

#include "common/process.h"
#include "common/vec.h"

#include <errno.h>
#include <unistd.h>

static const char *interpreter(void) {
    const char *chosen = getenv("DISPERSE_PYTHON");
    if (chosen && *chosen) return chosen;
    return access("/usr/bin/python3", X_OK) == 0 ? "/usr/bin/python3" : "python3";
}

void python_exec(const char *const *arguments, err_t *err) {
    /* Run by path and not with -m, so that nothing in the working folder can stand in for it. */
    char *entry = process_path_beside("../share/disperse/python/launch.py");
    VEC(const char *) words = {0};
    VEC_PUSH(&words, interpreter());
    VEC_PUSH(&words, "-B");
    VEC_PUSH(&words, entry);
    do {
        VEC_PUSH(&words, *arguments);
    } while (*arguments++);
    if (access(entry, R_OK) != 0) {
        err_set(err, "the Python package is not installed: %s is missing", entry);
    } else {
        execvp(words.items[0], (char *const *)words.items);
        err_set(err, "cannot run %s: %s", words.items[0], strerror(errno));
    }
    VEC_FREE(&words);
    free(entry);
}
