#include "tools/lab/sheet.h"

#include "common/log.h"
#include "common/text.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

/* The header of every release starts so. */
#define FIRST_COLUMNS "run,algorithm,"

/* ---- Writing ------------------------------------------------------------------------------- */

/* A spreadsheet would run text that starts like a formula, unless an apostrophe comes first. */
static void write_text(FILE *out, const char *raw) {
    char *text = text_inert(raw);
    const char *start = text + strspn(text, " ");
    bool formula = *start && strchr("=+-@", *start) && strcmp(text, "-") != 0;
    bool quoted = formula || strpbrk(text, ",;\"");
    fputs(formula ? "\"'" : quoted ? "\"" : "", out);
    for (const char *at = text; *at; at++) *at == '"' ? fputs("\"\"", out) : fputc(*at, out);
    if (quoted) fputc('"', out);
    free(text);
}

static void write_field(FILE *out, const json_t *value) {
    if (json_is_string(value)) {
        write_text(out, json_string_value(value));
    } else if (json_is_array(value)) { /* of our own words */
        for (size_t i = 0; i < json_array_size(value); i++)
            fprintf(out, "%s%s", i ? " " : "", json_string_value(json_array_get(value, i)));
    } else if (value && !json_is_null(value)) {
        json_dumpf(value, out, JSON_ENCODE_ANY | JSON_REAL_PRECISION(6));
    }
}

char *sheet_field(const json_t *value) {
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    write_field(out, value);
    fclose(out);
    return text;
}

/* The header if `row` is NULL. A signal stops it only before its first byte, which stdio
 * would not promise. */
static bool write_line(const sheet_t *sheet, const json_t *row) {
    char *line;
    size_t size, done = 0;
    FILE *out = alloc_stream(&line, &size);
    FOR_EACH (column, &sheet->columns) {
        if (column != sheet->columns.items) fputc(',', out);
        row ? write_field(out, json_object_get(row, *column)) : write_text(out, *column);
    }
    fputc('\n', out);
    fclose(out);
    while (done < size) {
        ssize_t written =
            write(fileno(sheet->file ? sheet->file : stdout), line + done, size - done);
        if (written < 0 && (errno != EINTR || !done)) break;
        done += (size_t)MAX(written, 0);
    }
    free(line);
    return done == size;
}

bool sheet_begin(sheet_t *sheet, json_t *sample) {
    if (sheet->columns.count) return sheet->file || write_line(sheet, NULL);
    const char *key;
    json_t *value;
    json_object_foreach(sample, key, value) VEC_PUSH(&sheet->columns, alloc_string(key));
    return write_line(sheet, NULL);
}

bool sheet_add(const sheet_t *sheet, const json_t *row) {
    return write_line(sheet, row);
}

void sheet_close(sheet_t *sheet) {
    if (sheet->file) fclose(sheet->file);
    FOR_EACH (column, &sheet->columns) free(*column);
    VEC_FREE(&sheet->columns);
}

/* ---- Reading back -------------------------------------------------------------------------- */

/* Like strsep, but it passes over the commas in quotes. */
static char *take_field(char **rest) {
    char *field = *rest, *end = field;
    for (bool quoted = false; *end && (quoted || *end != ','); end++) quoted ^= *end == '"';
    *rest = *end ? end + 1 : NULL;
    *end = '\0';
    return field;
}

static bool is_header_of(const sheet_t *sheet, char *line) {
    FOR_EACH (column, &sheet->columns)
        if (!line || strcmp(take_field(&line), *column) != 0) return false;
    return !line;
}

static bool read_header(sheet_t *sheet, char *line, const json_t *sample, err_t *err) {
    if (sheet->columns.count)
        return is_header_of(sheet, line) || FAIL(err, "its columns are not the first file's");
    while (line) {
        const char *column = take_field(&line);
        if (!json_object_get(sample, column))
            return FAIL(err, "this release writes no column '%s'", column);
        VEC_PUSH(&sheet->columns, alloc_string(column));
    }
    return true;
}

static bool read_row(const sheet_t *sheet, char *line, sheet_reader *read, void *context,
                     err_t *err) {
    json_t *row = json_object();
    size_t count = 0, wanted = sheet->columns.count;
    for (; line; count++) {
        const char *field = take_field(&line);
        if (count < wanted)
            json_object_set_new(row, sheet->columns.items[count], json_string_nocheck(field));
    }
    bool sound = count == wanted ? read(context, row, err)
                                 : FAIL(err, "it has %zu field%s, and the header has %zu", count,
                                        plural(count), wanted);
    json_decref(row);
    return sound;
}

static bool starts_as_ours(FILE *file) {
    char start[sizeof FIRST_COLUMNS - 1];
    size_t size = fread(start, 1, sizeof start, file);
    rewind(file);
    return memcmp(start, FIRST_COLUMNS, size) == 0;
}

/* Sets `whole` to the size of the lines that have their ends. */
static bool read_lines(sheet_t *sheet, FILE *file, const json_t *sample, sheet_reader *read,
                       void *context, off_t *whole, err_t *err) {
    if (!starts_as_ours(file)) return FAIL(err, "it is not the CSV of a sweep");
    char *line = NULL;
    size_t capacity = 0, number = 0;
    bool sound = true;
    for (ssize_t size; sound && (size = getline(&line, &capacity, file)) > 0;) {
        if (line[size - 1] != '\n') break;
        line[size - 1] = '\0';
        *whole += size;
        sound = (number++ ? read_row(sheet, line, read, context, err)
                          : read_header(sheet, line, sample, err)) ||
                FAIL_IN(err, "line %zu", number);
    }
    free(line);
    return sound && (!ferror(file) || FAIL(err, "%s", strerror(errno)));
}

static FILE *open_regular(const char *path, const char *mode, err_t *err) {
    struct stat status;
    bool special = stat(path, &status) == 0 && !S_ISREG(status.st_mode);
    FILE *file = special ? NULL : fopen(path, mode);
    if (!file) err_set(err, "%s", special ? "it is not a regular file" : strerror(errno));
    return file;
}

bool sheet_read(sheet_t *sheet, const char *path, json_t *sample, sheet_reader *read, void *context,
                err_t *err) {
    FILE *file = open_regular(path, "re", err);
    if (!file) return false;
    off_t whole = 0;
    bool sound = read_lines(sheet, file, sample, read, context, &whole, err);
    fclose(file);
    return sound;
}

char *sheet_line_of(const sheet_t *sheet, const json_t *row) {
    char *line;
    size_t size;
    FILE *out = alloc_stream(&line, &size);
    FOR_EACH (column, &sheet->columns)
        fprintf(out, "%s%s", column == sheet->columns.items ? "" : ",",
                json_string_value(json_object_get(row, *column)));
    fclose(out);
    return line;
}

/* Where a file system has no locks, the sweep goes without. */
static bool is_taken(FILE *file) {
    return lockf(fileno(file), F_TLOCK, 0) != 0 && (errno == EACCES || errno == EAGAIN);
}

bool sheet_resume(sheet_t *sheet, const char *path, json_t *sample, sheet_reader *read,
                  void *context, err_t *err) {
    if (!(sheet->file = open_regular(path, "a+e", err))) return false;
    if (is_taken(sheet->file)) return FAIL(err, "another sweep is writing it");

    off_t whole = 0;
    if (!read_lines(sheet, sheet->file, sample, read, context, &whole, err)) return false;
    if (whole && sheet->columns.count < json_object_size(sample))
        log_note("%s lacks some of this release's columns, and so will its new rows", path);
    if (whole == ftello(sheet->file)) return true;
    log_note("dropping the last line of %s, which is cut short", path);
    return ftruncate(fileno(sheet->file), whole) == 0 || FAIL(err, "%s", strerror(errno));
}
