/* The CSV of a sweep: standard output, or a file that may hold some of its rows already.
 *
 * A row is one line, as its text is made inert, and is written whole before the next is begun. So a
 * sweep that died leaves sound rows, and at worst a last line without its end. */
#ifndef TOOLS_LAB_SHEET_H
#define TOOLS_LAB_SHEET_H

#include "common/error.h"
#include "common/vec.h"

#include <jansson.h>

/* A zeroed sheet is standard output. */
typedef struct {
    FILE *file;
    VEC(char *) columns; /* none until the header has been read or written */
} sheet_t;

/* `row` maps each column to its field as it stands in the file, quotes and all. */
typedef bool sheet_reader(void *context, const json_t *row, err_t *err);

/* Opens or makes the file, and hands each of its rows to `read`. Its columns must be among the keys
 * of `sample`. Only once all is found sound is the file changed, by dropping a cut last line. */
bool sheet_resume(sheet_t *sheet, const char *path, json_t *sample, sheet_reader *read,
                  void *context, err_t *err);

/* Reads one of several files that must have the same columns, for a sheet that is standard output.
 * It passes over a cut last line, and changes nothing in the file. */
bool sheet_read(sheet_t *sheet, const char *path, json_t *sample, sheet_reader *read, void *context,
                err_t *err);
/* A row that was read, as the line that it was. To free. */
char *sheet_line_of(const sheet_t *sheet, const json_t *row);

/* Writes the header, unless the sheet's file has one: the columns that were read, or else the keys
 * of `sample`. On failure, errno says why. */
bool sheet_begin(sheet_t *sheet, json_t *sample);
bool sheet_add(const sheet_t *sheet, const json_t *row);
void sheet_close(sheet_t *sheet);

/* The value as a field of CSV, to free. */
char *sheet_field(const json_t *value);

#endif
