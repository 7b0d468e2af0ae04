#include "coordinator/record/recorder.h"
#include "tests/unit/unit.h"

#include <sys/wait.h>
#include <unistd.h>

static void a_fork_does_not_keep_a_closed_record_locked(void **state) {
    (void)state;
    char path[] = "record-XXXXXX";
    close(mkstemp(path));
    err_t err;
    recorder_t *recorder = recorder_open(path, true, &err);
    assert_ok(recorder, &err);
    int leash[2];
    assert_int_equal(pipe(leash), 0);
    pid_t child = fork();
    if (child == 0) {
        close(leash[1]);
        _exit((int)read(leash[0], &(char){0}, 1));
    }
    assert_null(recorder_open(path, true, &err));
    assert_contains(err.text, "another run is writing");

    recorder_destroy(&recorder);
    recorder = recorder_open(path, true, &err);
    unlink(path);
    assert_ok(recorder, &err);
    recorder_destroy(&recorder);
    close(leash[0]);
    close(leash[1]);
    assert_int_equal(waitpid(child, NULL, 0), child);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fork_does_not_keep_a_closed_record_locked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
