/* Errors. A function that can fail takes an err_t last and returns false or NULL; its callers add
 * where it happened on the way up, so the user reads "roads.csv: line 7: a quote is not closed". */
#ifndef COMMON_ERROR_H
#define COMMON_ERROR_H

#include <stdbool.h>

enum { EXIT_NOT_DISPERSED = 1, EXIT_BAD_INPUT = 2 };

typedef struct {
    char text[1024];
} err_t;

__attribute__((format(printf, 2, 3))) void err_set(err_t *err, const char *format, ...);
/* Puts "<context>: " before the text. */
__attribute__((format(printf, 2, 3))) void err_wrap(err_t *err, const char *format, ...);

/* For `return FAIL(err, ...);`. Macros, so that static analysis sees the false. */
#define FAIL(err, ...) (err_set((err), __VA_ARGS__), err_false())
#define FAIL_IN(err, ...) (err_wrap((err), __VA_ARGS__), err_false())

static inline bool err_false(void) {
    return false;
}

#endif
