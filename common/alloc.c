#include "common/alloc.h"

#include "common/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void *alloc_checked(void *block) {
    if (block) return block;
    log_last_words("out of memory");
    _Exit(1);
}

void *alloc_zeroed(size_t count, size_t size) {
    return alloc_checked(calloc(MAX(count, 1), size));
}

void *alloc_resize(void *block, size_t count, size_t size) {
    return alloc_checked(reallocarray(block, MAX(count, 1), size));
}

void *alloc_copy(const void *source, size_t count, size_t size) {
    void *copy = alloc_resize(NULL, count, size);
    return count ? memcpy(copy, source, count * size) : copy;
}

char *alloc_string(const char *text) {
    return alloc_copy(text, strlen(text) + 1, 1);
}

char *alloc_printf(const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return alloc_checked(length < 0 ? NULL : text);
}

FILE *alloc_stream(char **text, size_t *size) {
    return alloc_checked(open_memstream(text, size));
}
