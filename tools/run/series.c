#include "tools/run/series.h"

#include "common/alloc.h"
#include "common/file.h"
#include "common/text.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_MARK = 128 };

static char *mark_path(const series_t *series) {
    return alloc_printf("%s/.unfinished-run", series->folder);
}

/* The mark is this, and then the count of those who joined. */
static char *mark_start(const series_t *series) {
    return alloc_printf("run-%" PRIu64 ".rec %s ", series->number, series->settings.text);
}

static void choose(series_t *series, uint64_t number) {
    free(series->record);
    series->number = number;
    series->record = alloc_printf("%s%srun-%" PRIu64 ".rec", series->folder,
                                  text_ends_with(series->folder, "/") ? "" : "/", number);
}

/* 0 for the name of any other file. */
static uint64_t number_in(const char *name) {
    const char *digits = text_after(name, "run-");
    size_t length = digits ? strspn(digits, "0123456789") : 0;
    bool fits = length && length < 19 && *digits != '0' && strcmp(digits + length, ".rec") == 0;
    return fits ? strtoull(digits, NULL, 10) : 0;
}

static void read_mark(series_t *series) {
    char *path = mark_path(series), *start = mark_start(series);
    char *mark = file_read_start(path, LONGEST_MARK);
    const char *count = mark ? text_after(mark, start) : NULL;
    series->unfinished = count && file_has_content(series->record);
    series->joined = count ? strtoull(count, NULL, 10) : 0;
    free(mark);
    free(start);
    free(path);
}

bool series_open(series_t *series, const char *folder, hash_t settings, err_t *err) {
    DIR *listing = mkdir(folder, ACCESSPERMS) == 0 || errno == EEXIST ? opendir(folder) : NULL;
    if (!listing) return FAIL(err, "cannot keep records in %s: %s", folder, strerror(errno));
    uint64_t last = 1;
    for (const struct dirent *file; (file = readdir(listing));)
        last = MAX(last, number_in(file->d_name));
    closedir(listing);
    *series = (series_t){folder, settings};
    choose(series, last);
    read_mark(series);
    return true;
}

void series_clear(series_t *series) {
    free(series->record);
    *series = (series_t){0};
}

void series_advance(series_t *series) {
    if (file_has_content(series->record)) choose(series, series->number + 1);
    series->unfinished = false;
}

bool series_mark_unfinished(const series_t *series, uint32_t joined, err_t *err) {
    char *path = mark_path(series), *start = mark_start(series);
    char *mark = alloc_printf("%s%u\n", start, joined);
    bool written = file_replace_text(path, DEFFILEMODE, mark) ||
                   FAIL(err, "cannot write in %s: %s", series->folder, strerror(errno));
    free(mark);
    free(start);
    free(path);
    return written;
}

void series_mark_finished(const series_t *series) {
    if (!series->folder) return;
    char *path = mark_path(series);
    unlink(path);
    free(path);
}
