#include "coordinator/graph/text/input.h"

#include "common/log.h"
#include "coordinator/graph/memory.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>

enum { MAX_GIBIBYTES = 4 };

void input_note(const input_t *input, const char *format, ...) {
    if (input->quiet) return;
    char note[sizeof(err_t)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    log_note("%s: %s", input->name, note);
}

bool input_reserve(const input_t *input, bytes_t *bytes, uint64_t more, err_t *err) {
    uint64_t limit = input->byte_limit ? input->byte_limit : (uint64_t)MAX_GIBIBYTES << 30;
    if (more > limit || bytes->count > limit - more)
        return FAIL(err, "the file is too large: the limit is %g GiB, unpacked",
                    (double)limit / (1 << 30));
    size_t wanted = bytes->count + more + 1;
    if (wanted <= bytes->capacity) return true;
    if (!memory_claim(MAX(wanted - bytes->capacity, bytes->capacity / 2), err)) return false;
    VEC_RESERVE(bytes, wanted);
    return true;
}

bool input_append(const input_t *input, bytes_t *bytes, const void *data, size_t size, err_t *err) {
    if (!input_reserve(input, bytes, size, err)) return false;
    VEC_APPEND(bytes, data, size);
    return true;
}

static bool read_all(FILE *file, bytes_t *bytes, err_t *err) {
    const input_t input = {0};
    struct stat status;
    bool ok = fstat(fileno(file), &status) != 0 || !S_ISREG(status.st_mode) ||
              input_reserve(&input, bytes, (uint64_t)status.st_size, err);
    for (char chunk[INPUT_CHUNK]; ok && !feof(file);) {
        size_t size = fread(chunk, 1, sizeof chunk, file);
        if (ferror(file)) return FAIL(err, "cannot read it: %s", strerror(errno));
        ok = input_append(&input, bytes, chunk, size, err);
    }
    return ok;
}

bool input_read(const char *path, bytes_t *bytes, err_t *err) {
    bool standard = strcmp(path, "-") == 0;
    FILE *file = standard ? stdin : fopen(path, "rbe");
    if (!file) return FAIL(err, "cannot open it: %s", strerror(errno));
    memory_begin();
    bool ok = read_all(file, bytes, err);
    if (!standard) fclose(file);
    if (!ok) VEC_FREE(bytes);
    return ok;
}
