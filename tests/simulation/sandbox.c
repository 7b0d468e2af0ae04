#include "tests/simulation/sandbox.h"

#include "common/process.h"

#include <errno.h>
#include <ftw.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_CPU_SECONDS = 60, OPEN_FOLDERS = 8 };

/* In memory, if there is such a place. */
static char *make_scratch_folder(void) {
    const char *parent = getenv("TMPDIR");
    if (!parent) parent = access("/dev/shm", W_OK) == 0 ? "/dev/shm" : P_tmpdir;
    char *folder = alloc_printf("%s/disperse-simulation-XXXXXX", parent);
    if (mkdtemp(folder)) return folder;
    free(folder);
    return NULL;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static _Noreturn void play(const char *folder, FILE *text, seed_outcome *outcome) {
    setrlimit(RLIMIT_CPU, &(struct rlimit){MOST_CPU_SECONDS, MOST_CPU_SECONDS + 1});
    if (text) setlinebuf(text); /* The last lines before a crash matter most. */
    trace_begin(&outcome->trace, text);
    REQUIRE(chdir(folder) == 0 && clearenv() == 0, "cannot enter %s", folder);
    story_play(&outcome->story);
    _Exit(EXIT_SUCCESS);
}

static void explain_status(int status, err_t *failure) {
    if (!status || *failure->text) return;
    if (WIFSIGNALED(status)) {
        err_set(failure, "crashed: %s", strsignal(WTERMSIG(status)));
    } else {
        err_set(failure, "ended with status %d", WEXITSTATUS(status));
    }
}

bool sandbox_play(seed_outcome *outcome, bool shows_trace, err_t *err) {
    static seed_outcome *shared = MAP_FAILED;
    if (shared == MAP_FAILED)
        shared =
            mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    char *folder = shared != MAP_FAILED ? make_scratch_folder() : NULL;
    if (!folder) return FAIL(err, "cannot make a scratch folder: %s", strerror(errno));
    *shared = *outcome;

    pid_t child = process_fork_tied(SIGKILL), ended = -1;
    if (child == 0) play(folder, shows_trace ? stdout : NULL, shared);
    int status = 0;
    while (child > 0 && (ended = waitpid(child, &status, 0)) < 0 && errno == EINTR) continue;
    if (ended < 0) err_set(err, "cannot play a seed in a process: %s", strerror(errno));
    *outcome = *shared;
    explain_status(status, &outcome->trace.failure);
    nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    free(folder);
    return ended > 0;
}
