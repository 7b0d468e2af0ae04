/* Memory. The one out-of-memory policy: say so and exit with status 1, so nothing here fails.
 * Sizes that come from a file or the network are checked against a limit before they get here. */
#ifndef COMMON_ALLOC_H
#define COMMON_ALLOC_H

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

#define ALLOCATES __attribute__((returns_nonnull, warn_unused_result))

/* For what a library has allocated, and is NULL only for lack of memory. */
ALLOCATES void *alloc_checked(void *block);
ALLOCATES void *alloc_zeroed(size_t count, size_t size);
ALLOCATES void *alloc_resize(void *block, size_t count, size_t size);
ALLOCATES void *alloc_copy(const void *source, size_t count, size_t size);
ALLOCATES char *alloc_string(const char *text);
ALLOCATES __attribute__((format(printf, 1, 2))) char *alloc_printf(const char *format, ...);
/* A stream that writes to *text, which is ready, and yours to free, after fclose. */
ALLOCATES FILE *alloc_stream(char **text, size_t *size);

#define NEW(type) ((type *)alloc_zeroed(1, sizeof(type)))
#define NEW_ARRAY(type, count) ((type *)alloc_zeroed((count), sizeof(type)))

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#ifndef MIN
#define MIN(a, b) (((a) < (b)) ? (a) : (b))
#define MAX(a, b) (((a) > (b)) ? (a) : (b))
#endif
/* -1, 0 or 1, for qsort. */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

#endif
