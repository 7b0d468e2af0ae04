#include "common/link.h"
#include "tests/unit/unit.h"

#include <sys/time.h>
#include <sys/wait.h>

enum { PATIENCE_MILLISECONDS = 60000 };

static void on_tick(int number) {
    (void)number;
}

/* Nobody listens before it has stopped itself, so its message can only leave during the exit. */
static _Noreturn void say_last_word(const char *address) {
    err_t err;
    zsock_t *socket = link_socket(ZMQ_DEALER, NULL, &err);
    zsock_set_linger(socket, PATIENCE_MILLISECONDS);
    zsock_connect(socket, "%s", address);
    zstr_send(socket, "farewell");
    zsock_destroy(&socket);
    raise(SIGSTOP);
    signal(SIGALRM, on_tick);
    setitimer(ITIMER_REAL, &(struct itimerval){{.tv_usec = 100}, {.tv_usec = 100}}, NULL);
    exit(EXIT_SUCCESS);
}

static void a_timer_does_not_cut_off_the_last_message(void **state) {
    (void)state;
    char address[64];
    snprintf(address, sizeof address, "ipc://@disperse-test-link-%d", getpid());
    fflush(NULL);
    pid_t child = fork();
    if (child == 0) say_last_word(address);
    assert_int_equal(waitpid(child, NULL, WUNTRACED), child);

    err_t err;
    zsock_t *socket = link_socket(ZMQ_DEALER, NULL, &err);
    zsock_set_rcvtimeo(socket, PATIENCE_MILLISECONDS);
    zsock_bind(socket, "%s", address);
    kill(child, SIGCONT);
    zframe_t *word = link_receive(socket, NULL);
    assert_true(word && zframe_streq(word, "farewell"));
    zframe_destroy(&word);
    zsock_destroy(&socket);
    assert_int_equal(waitpid(child, NULL, 0), child);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_timer_does_not_cut_off_the_last_message),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
