#include "coordinator/graph/memory.h"

#include "common/alloc.h"
#include "common/text.h"

#include <string.h>
#include <sys/resource.h>

enum { TAKEN_ON_TRUST = 1 << 20, RESERVE = 16 << 20 };

static _Thread_local uint64_t credit;

/* The number after `key` at the start of a line, times `unit`. */
static uint64_t figure_in(const char *path, const char *key, uint64_t unit, uint64_t otherwise) {
    FILE *file = fopen(path, "re");
    if (!file) return otherwise;
    uint64_t figure = otherwise;
    for (char line[256], *end; fgets(line, sizeof line, file);) {
        const char *digits = text_after(line, key);
        if (!digits) continue;
        uint64_t number = strtoull(digits, &end, 10);
        if (end > digits) figure = number * unit;
        break;
    }
    fclose(file);
    return figure;
}

static uint64_t in_use(const char *key) {
    return figure_in("/proc/self/status", key, 1024, 0);
}

static uint64_t less(uint64_t whole, uint64_t part) {
    return whole - MIN(whole, part);
}

/* The least that the machine, a container and ulimit leave, less a reserve for what nobody claims.
 */
static uint64_t room(void) {
    uint64_t resident = in_use("VmRSS:");
    struct rlimit space = {RLIM_INFINITY}, data = {RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &space);
    getrlimit(RLIMIT_DATA, &data);
    uint64_t bounds[] = {
        figure_in("/proc/meminfo", "MemAvailable:", 1024, UINT64_MAX / 2) +
            figure_in("/proc/meminfo", "SwapFree:", 1024, 0),
        less(figure_in("/sys/fs/cgroup/memory.max", "", 1, UINT64_MAX), resident),
        less(space.rlim_cur, in_use("VmSize:")),
        less(data.rlim_cur, in_use("VmData:")),
    };
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < COUNT_OF(bounds); i++) least = MIN(least, bounds[i]);
    return less(least, RESERVE + resident / 16);
}

bool memory_claim(uint64_t bytes, err_t *err) {
    if (bytes > credit) credit = room();
    if (bytes > credit) return memory_refuse(err);
    credit -= bytes;
    return true;
}

void memory_begin(void) {
    credit = TAKEN_ON_TRUST;
}

bool memory_refuse(err_t *err) {
    return FAIL(err, "out of memory: the file is too large to read with the memory that is free");
}
