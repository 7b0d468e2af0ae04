#ifndef COMMON_CLOCK_H
#define COMMON_CLOCK_H

#include <time.h>

/* Seconds on a clock that never goes back. */
static inline double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* A time-out for poll(): whole milliseconds, rounded up, and at most a minute. */
static inline int clock_milliseconds_until(double deadline) {
    double left = deadline - clock_seconds();
    return left <= 0 ? 0 : left >= 60 ? 60000 : (int)(left * 1000) + 1;
}

#endif
