/* How a record ends, read from its tail alone, however long it is. */
#ifndef COORDINATOR_RECORD_ENDING_H
#define COORDINATOR_RECORD_ENDING_H

typedef enum {
    ENDING_NONE,    /* no result: its writer died or is still at work, or the file is unreadable */
    ENDING_STOPPED, /* in good order, and not dispersed */
    ENDING_OPEN,    /* dispersed, in a swarm that takes more robots */
    ENDING_FINAL
} record_ending;

record_ending record_ending_of(const char *path);

#endif
