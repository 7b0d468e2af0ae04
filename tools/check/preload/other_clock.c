/* Preloaded into the witness of `disperse check`, so that an algorithm which reads a clock, however
 * coarse, reads another time there. Each process has its own rate, from 0.5 to 0.9 of the true one
 * since the clock's zero. So a deadline is never late, and nothing waits longer than it meant to.
 */
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

/* The names of parameters in the C library's headers are reserved. */
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

int clock_gettime(clockid_t clock, struct timespec *now) {
    if (syscall(SYS_clock_gettime, clock, now) != 0) return -1;
    double rate = 0.5 + 0.4 * ((unsigned)getpid() * 0x9e3779b1) / 0x1p32;
    double seconds = rate * ((double)now->tv_sec + (double)now->tv_nsec / 1e9);
    now->tv_sec = (time_t)seconds;
    now->tv_nsec = (long)((seconds - (double)now->tv_sec) * 1e9);
    return 0;
}

int timespec_get(struct timespec *now, int base) {
    return clock_gettime(CLOCK_REALTIME, now) == 0 ? base : 0;
}

int gettimeofday(struct timeval *restrict now, void *restrict zone) {
    (void)zone;
    struct timespec fine;
    int status = clock_gettime(CLOCK_REALTIME, &fine);
    TIMESPEC_TO_TIMEVAL(now, &fine);
    return status;
}

time_t time(time_t *now) {
    struct timespec fine;
    clock_gettime(CLOCK_REALTIME, &fine);
    if (now) *now = fine.tv_sec;
    return fine.tv_sec;
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
