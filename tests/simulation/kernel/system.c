/* What a process asks of the system about time, chance and itself. Outside a simulated process,
 * each call is the real one. */
#include "common/process.h"
#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/kernel/process.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/kernel/wrap.h"

#include <time.h>
#include <unistd.h>

/* What the clocks show as a simulation begins, in seconds. */
enum { UPTIME = 1000, DATE = 1700000000 };

WRAP(clock_gettime);
int __wrap_clock_gettime(clockid_t clock, struct timespec *time) {
    if (!running) return __real_clock_gettime(clock, time);
    time->tv_sec = (clock == CLOCK_REALTIME ? DATE : UPTIME) + timeline_now() / SECOND;
    time->tv_nsec = timeline_now() % SECOND * 1000;
    return 0;
}

WRAP(time);
time_t __wrap_time(time_t *copy) {
    struct timespec now;
    __wrap_clock_gettime(CLOCK_REALTIME, &now);
    if (copy) *copy = now.tv_sec;
    return now.tv_sec;
}

WRAP(getentropy);
int __wrap_getentropy(void *bytes, size_t size) {
    if (!running) return __real_getentropy(bytes, size);
    chance_fill(bytes, size);
    return 0;
}

WRAP(getpid);
pid_t __wrap_getpid(void) {
    return running ? running->pid : __real_getpid();
}

WRAP(gethostname);
int __wrap_gethostname(char *name, size_t size) {
    if (!running) return __real_gethostname(name, size);
    snprintf(name, size, "%s", running->machine->name);
    return 0;
}

WRAP(isatty);
int __wrap_isatty(int file) {
    return !running && __real_isatty(file);
}

WRAP(_exit);
void __wrap__exit(int exit_status) {
    if (running) process_end(running, exit_status);
    __real__exit(exit_status);
}

WRAP(fork);
pid_t __wrap_fork(void) {
    REQUIRE(!running, "fork is not simulated");
    return __real_fork();
}

/* The limits of the machine that plays a seed must not change its course. */
WRAP(process_make_room_for_robots);
bool __wrap_process_make_room_for_robots(uint64_t count, err_t *err) {
    (void)count, (void)err;
    return true;
}

WRAP(process_check_files_left);
bool __wrap_process_check_files_left(err_t *err) {
    (void)err;
    return true;
}
