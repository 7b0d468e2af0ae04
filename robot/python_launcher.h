/* Starts the Python package that runs algorithms written in Python. */
#ifndef ROBOT_PYTHON_LAUNCHER_H
#define ROBOT_PYTHON_LAUNCHER_H

#include "common/error.h"

/* Becomes Python, running launch.py with these arguments; the list ends with NULL. Returns only on
 * failure. The interpreter is $DISPERSE_PYTHON; or else the active virtual environment's, if that
 * can run the package; or else the system's, which has Debian's packages. */
void python_exec(const char *const *arguments, err_t *err);

#endif
