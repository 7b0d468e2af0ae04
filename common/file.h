/* Small files that are read or written whole. On failure, errno says why. */
#ifndef COMMON_FILE_H
#define COMMON_FILE_H

#include <stdbool.h>
#include <stdio.h>
#include <sys/stat.h>

/* The file's first `most` bytes as a string, to free; or NULL. */
char *file_read_start(const char *path, size_t most);

/* Whether a regular file is there, with something in it that replacing it would lose. */
bool file_has_content(const char *path);

/* Need not check its writes. */
typedef void file_writer(FILE *out, const void *context);

/* Writes beside the file and then renames, so that a failure leaves the old file, or none. The new
 * one is as private as the old. What cannot be replaced is written to as it is: a pipe, a device, a
 * file in a closed folder, or one that is mounted into a container. */
bool file_replace(const char *path, mode_t mode, file_writer *write, const void *context);
bool file_replace_text(const char *path, mode_t mode, const char *text);

#endif
