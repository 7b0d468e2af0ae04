/* Writes a record file. Whatever stops it, the file is a whole record with at most a torn end. */
#ifndef COORDINATOR_RECORD_RECORDER_H
#define COORDINATOR_RECORD_RECORDER_H

#include "common/codec.h"

typedef struct recorder recorder_t;

/* Opens and locks the file, and changes nothing in it yet. Refuses one that holds anything but a
 * record, with errno at EINVAL, or that another run is writing. */
recorder_t *recorder_open(const char *path, bool must_exist, err_t *err);
/* Before a fresh start: if the file holds a run that could go on, moves it aside and says so. */
bool recorder_spare_unfinished(recorder_t *recorder, err_t *err);
/* Cuts the file down to its first `kept` bytes, or with 0 starts it afresh. */
bool recorder_start(recorder_t *recorder, uint64_t kept, err_t *err);
void recorder_destroy(recorder_t **handle);

/* After one failure, all later calls fail in the same way. */
bool recorder_add(recorder_t *recorder, bytes_t entry, err_t *err);
/* Hands what is buffered to the kernel; with `to_disk`, waits for the disk too. */
bool recorder_flush(recorder_t *recorder, bool to_disk, err_t *err);

/* NULL for no recorder, or one that writes to a pipe or a device. */
const char *recorder_resumable_path(const recorder_t *recorder);

#endif
