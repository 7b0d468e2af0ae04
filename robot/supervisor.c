#include "robot/supervisor.h"

#include "common/alloc.h"
#include "common/clock.h"
#include "common/log.h"
#include "common/process.h"
#include "common/random.h"
#include "robot/leaving.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

/* More restarts a second than this, beyond one for each process, is a crash loop: slow it down. */
enum { SPARE_RESTARTS_PER_SECOND = 50 };

static const int stop_signals[] = {SIGINT, SIGTERM, SUPERVISOR_DISMISSED, SUPERVISOR_ORPHANED};

static _Atomic uint64_t own_last_note, *last_note = &own_last_note;

static bool is_news(const char *line) {
    uint64_t hash = 0;
    for (const char *at = line; *at; at++) hash = random_mix(hash + (unsigned char)*at);
    return atomic_exchange(last_note, hash) != hash;
}

void note_once(const char *format, ...) {
    err_t line;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line.text, sizeof line.text, format, arguments);
    va_end(arguments);
    if (is_news(line.text)) log_note("%s", line.text);
}

void error_once(const char *text) {
    if (is_news(text)) log_error(text);
}

typedef struct {
    uint32_t count;
    int (*work)(const void *context);
    const void *context;
    pid_t *children; /* 0 for none */
    sigset_t usual_mask;
    double restarts_since;
    uint32_t restarts;
} supervisor_t;

static bool work_has_returned;

/* An algorithm that calls exit() has crashed, and must not pass for a robot that was dismissed. */
static void on_child_exit(void) {
    if (!work_has_returned) abort();
}

static _Noreturn void be_child(const supervisor_t *supervisor) {
    sigprocmask(SIG_SETMASK, &supervisor->usual_mask, NULL);
    atexit(on_child_exit);
    int exit_status = supervisor->work(supervisor->context);
    work_has_returned = true;
    exit(exit_status);
}

static bool start_child(supervisor_t *supervisor, uint32_t slot) {
    pid_t child = process_fork_tied(SIGKILL);
    if (child == 0) be_child(supervisor);
    if (child < 0)
        log_note(
            "cannot start robot process %u of %u: %s; raise the limit on processes (ulimit -u)",
            slot + 1, supervisor->count, strerror(errno));
    supervisor->children[slot] = MAX(child, 0);
    return child > 0;
}

static bool is_asked_to_stop(void) {
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < COUNT_OF(stop_signals); i++)
        if (sigismember(&pending, stop_signals[i])) return true;
    return false;
}

static void pace_restart(supervisor_t *supervisor) {
    if (clock_seconds() >= supervisor->restarts_since + 1) {
        supervisor->restarts_since = clock_seconds();
        supervisor->restarts = 0;
    }
    if (++supervisor->restarts <= supervisor->count + SPARE_RESTARTS_PER_SECOND) return;
    for (int tenth = 0; tenth < 10 && !is_asked_to_stop(); tenth++) usleep(100000);
}

/* The slot of the next child that has ended, which is then empty; or `count` if none has. */
static uint32_t next_ended(supervisor_t *supervisor, int *status) {
    for (pid_t child; (child = waitpid(-1, status, WNOHANG)) > 0;) {
        for (uint32_t slot = 0; slot < supervisor->count; slot++) {
            if (supervisor->children[slot] != child)
                continue; /* Orphans come to a container's init. */
            supervisor->children[slot] = 0;
            return slot;
        }
    }
    return supervisor->count;
}

/* False once the work is over. */
static bool reap(supervisor_t *supervisor, int *exit_status) {
    int status;
    for (uint32_t slot;
         !is_asked_to_stop() && (slot = next_ended(supervisor, &status)) < supervisor->count;) {
        if (WIFEXITED(status)) {
            *exit_status = WEXITSTATUS(status);
            return false;
        }
        note_once("a robot process died (%s); starting another", strsignal(WTERMSIG(status)));
        pace_restart(supervisor);
        if (!start_child(supervisor, slot)) return false;
    }
    return true;
}

/* Returns how many there are. */
static uint32_t signal_children(const supervisor_t *supervisor, int number) {
    uint32_t count = 0;
    for (uint32_t slot = 0; slot < supervisor->count; slot++)
        if (supervisor->children[slot]) count += kill(supervisor->children[slot], number) == 0;
    return count;
}

/* A repeated signal does not cut this short, as wrappers often pass on one that we got too. */
static void let_children_leave(supervisor_t *supervisor, const sigset_t *awaited) {
    double deadline = clock_seconds() + SECONDS_TO_LEAVE + 1;
    uint32_t left = signal_children(supervisor, SIGTERM);
    for (int status; left && clock_seconds() < deadline;) {
        int number = sigtimedwait(awaited, NULL, &(struct timespec){.tv_nsec = 100000000});
        if (number == SUPERVISOR_DISMISSED || number == SUPERVISOR_ORPHANED) return;
        while (next_ended(supervisor, &status) < supervisor->count) left--;
    }
}

static void end_children(const supervisor_t *supervisor) {
    signal_children(supervisor, SIGKILL);
    for (uint32_t slot = 0; slot < supervisor->count; slot++)
        if (supervisor->children[slot]) waitpid(supervisor->children[slot], NULL, 0);
}

int supervise(uint32_t count, int (*work)(const void *context), const void *context) {
    void *shared =
        mmap(NULL, sizeof *last_note, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared != MAP_FAILED) last_note = shared;

    supervisor_t supervisor = {count, work, context, NEW_ARRAY(pid_t, count)};
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGCHLD);
    for (size_t i = 0; i < COUNT_OF(stop_signals); i++) sigaddset(&awaited, stop_signals[i]);
    signal(SIGCHLD, SIG_DFL); /* Ignored, it would never be sent. */
    sigprocmask(SIG_BLOCK, &awaited, &supervisor.usual_mask);

    int exit_status = EXIT_NOT_DISPERSED;
    bool going = true;
    for (uint32_t slot = 0; going && slot < count && !is_asked_to_stop(); slot++)
        going = start_child(&supervisor, slot);
    for (int number; going && sigwait(&awaited, &number) == 0;) {
        if (number != SIGCHLD) exit_status = SUPERVISOR_INTERRUPTED;
        if (number == SIGINT || number == SIGTERM) let_children_leave(&supervisor, &awaited);
        if (number == SUPERVISOR_ORPHANED) usleep(SUPERVISOR_HEAD_START_MICROSECONDS);
        going = number == SIGCHLD && reap(&supervisor, &exit_status);
    }
    end_children(&supervisor);
    free(supervisor.children);
    return exit_status;
}
