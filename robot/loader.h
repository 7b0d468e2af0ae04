/* Finds an algorithm by what the user typed: a built-in name, or the path of a shared object. */
#ifndef ROBOT_LOADER_H
#define ROBOT_LOADER_H

#include "common/algorithm.h"
#include "common/error.h"

/* Never loads a file, so the name may come from the network. */
const algorithm_t *algorithm_builtin(const char *name, err_t *err);

/* A shared object stays loaded until the process ends. */
bool algorithm_load(const char *source, algorithm_t *algorithm, err_t *err);

bool algorithm_is_shared_object(const char *source);
bool algorithm_is_python(const char *source);

#endif
