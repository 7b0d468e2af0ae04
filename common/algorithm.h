/* An algorithm in C, built in or loaded: all that its export line says. */
#ifndef COMMON_ALGORITHM_H
#define COMMON_ALGORITHM_H

#include <disperse.h>

typedef struct {
    const disperse_algorithm *base;
    disperse_traits traits;
    bool trusted; /* to leave its view alone, and to read nothing from how crowds are split */
} algorithm_t;

#endif
