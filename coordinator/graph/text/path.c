#include "coordinator/graph/text/path.h"

#include <stdio.h>
#include <string.h>

const char *path_base(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* The extension that ends at *end, which moves to its dot. */
static word_t take_extension(const char *base, const char **end) {
    word_t extension = {""};
    const char *dot = memrchr(base, '.', (size_t)(*end - base));
    if (!dot) return extension;
    snprintf(extension.text, sizeof extension.text, "%.*s", (int)(*end - dot - 1), dot + 1);
    *end = dot;
    word_t key = word_key(extension.text);
    return strlen(key.text) == strlen(extension.text) ? key : extension;
}

extensions_t path_extensions(const char *path) {
    const char *base = path_base(path), *end = base + strlen(base);
    word_t last = take_extension(base, &end);
    if (!word_in(last.text, "gz bz2 xz zst zip tar tgz")) return (extensions_t){last};
    return (extensions_t){take_extension(base, &end), last};
}
