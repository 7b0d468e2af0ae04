#include "common/process.h"

#include "common/alloc.h"
#include "common/file.h"
#include "common/log.h"
#include "common/text.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

enum { THREADS_PER_ROBOT = 3, SPARE_THREADS = 64, SPARE_FILES = 64 };

pid_t process_fork_tied(int death_signal) {
    pid_t parent = getpid();
    fflush(NULL);
    pid_t child = fork();
    if (child != 0) return child;
    prctl(PR_SET_PDEATHSIG, death_signal);
    if (getppid() != parent) _exit(EXIT_FAILURE); /* It ended before the tie was made. */
    return 0;
}

void process_bind_symbols(char **argv) {
    static const char variable[] = "LD_BIND_NOW", ours[] = "disperse";
    const char *value = getenv(variable);
    char path[PATH_MAX] = "";
    if (value && strcmp(value, ours) != 0) return;
    if (!value && realpath("/proc/self/exe", path) && setenv(variable, ours, true) == 0)
        execv(path, argv);
    unsetenv(variable);
}

char *process_path_beside(const char *name) {
    char path[PATH_MAX] = "";
    ssize_t length = readlink("/proc/self/exe", path, sizeof path - 1);
    const char *slash = length > 0 ? strrchr(path, '/') : NULL;
    return alloc_printf("%.*s%s", slash ? (int)(slash + 1 - path) : 0, path, name);
}

/* Returns the limit that then holds. */
static uint64_t raise_limit(unsigned resource, uint64_t needed) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0) return UINT64_MAX;
    struct rlimit beyond = {needed, needed}, up_to_hard = {limit.rlim_max, limit.rlim_max};
    if (limit.rlim_max < needed && setrlimit(resource, &beyond) == 0) return needed;
    return setrlimit(resource, &up_to_hard) == 0 ? limit.rlim_max : limit.rlim_cur;
}

static uint64_t system_limit(const char *path) {
    char *text = file_read_start(path, 32);
    uint64_t limit = UINT64_MAX;
    if (text) text[strcspn(text, "\n")] = '\0';
    if (text) text_to_unsigned(text, &limit);
    free(text);
    return limit;
}

bool process_make_room_for_robots(uint64_t count, err_t *err) {
    if (!count) return true;
    uint64_t needed = count * THREADS_PER_ROBOT + SPARE_THREADS;
    const struct {
        uint64_t limit;
        const char *remedy;
    } limits[] = {
        {raise_limit(RLIMIT_NPROC, needed), "ulimit -u"},
        {system_limit("/proc/sys/kernel/threads-max"), "sysctl kernel.threads-max"},
        {system_limit("/proc/sys/kernel/pid_max"), "sysctl kernel.pid_max"},
        {system_limit("/sys/fs/cgroup/pids.max"), "the container's --pids-limit"},
    };
    for (size_t i = 0; i < COUNT_OF(limits); i++)
        if (limits[i].limit < needed)
            return FAIL(
                err,
                "%" PRIu64 " robot processes need %" PRIu64 " threads, and the limit is %" PRIu64
                "; raise it (%s), spread the robots over more hosts, or use --engine inproc",
                count, needed, limits[i].limit, limits[i].remedy);
    return true;
}

bool process_make_room_for_connections(uint64_t count, err_t *err) {
    uint64_t needed = count + SPARE_FILES, limit = raise_limit(RLIMIT_NOFILE, needed);
    return limit >= needed ||
           FAIL(err,
                "these robots need %" PRIu64 " open files, and the limit is %" PRIu64
                "; raise it (ulimit -n), or use fewer --robots or --engine inproc",
                needed, limit);
}

#define OUT_OF_FILES                                                                               \
    "connections have used up the limit on open files, so no more can come in; raise it "          \
    "(ulimit -n), or start fewer robots"

static bool has_files_left(void) {
    int spare = open("/", O_PATH | O_CLOEXEC);
    if (spare >= 0) close(spare);
    return spare >= 0 || errno != EMFILE;
}

bool process_check_files_left(err_t *err) {
    return has_files_left() || FAIL(err, OUT_OF_FILES);
}

static void on_abort(int number) {
    (void)number;
    if (has_files_left()) return;
    log_last_words(OUT_OF_FILES);
    _exit(EXIT_BAD_INPUT);
}

void process_explain_file_aborts(void) {
    sigaction(SIGABRT, &(struct sigaction){.sa_handler = on_abort, .sa_flags = (int)SA_RESETHAND},
              NULL);
}
