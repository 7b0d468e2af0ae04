/* How much a page may ask of `disperse play`. The command that it shows has no such limits. */
#ifndef TOOLS_PLAY_LIMITS_H
#define TOOLS_PLAY_LIMITS_H

enum {
    PLAY_UPLOAD_BYTES = 4 << 20,
    PLAY_UNPACKED_BYTES = 32 << 20,
    PLAY_SETUP_BYTES = 64 << 10, /* so that any value fits into one argument of a command */
    PLAY_NODES = 10000,
    PLAY_EDGES = 50000,
    PLAY_ROBOTS = 500, /* in each run; each is a process */
    PLAY_ROUNDS = 1000000,
    PLAY_RECORD_BYTES = 256 << 20,
};

#endif
