/* disperse-robot as one static file. It must load nothing from its host, whose C library may be
 * another or none. */
#include "common/log.h"
#include "robot/command.h"
#include "robot/loader.h"

#include <nss.h>
#include <stdlib.h>

#if !__GLIBC_PREREQ(2, 34)
#error "before 2.34, a static glibc resolves no name without its shared modules"
#endif

extern const char licences[];
__asm__(".pushsection .rodata\n"
        "licences: .incbin \"" LICENCES "\"\n"
        ".byte 0\n"
        ".popsection");

/* Multicast is left out (see `prepare`), but ZeroMQ starts and stops it for every context. */
bool pgm_init(void *error);
bool pgm_shutdown(void);

bool pgm_init(void *error) {
    (void)error;
    return true;
}

bool pgm_shutdown(void) {
    return true;
}

static const cli_option options[] = {
    {"licences", NULL, "Print the terms of all that this file holds, and where its source is."},
    {0},
};

static int run(const cli_args *args) {
    if (cli_has(args, "licences")) {
        fputs(licences, stdout);
        return EXIT_SUCCESS;
    }
    const char *source = cli_text(args, "algorithm", "");
    if (!algorithm_is_python(source) && !algorithm_is_shared_object(source))
        return robot_command.run(args);
    err_t err;
    err_set(&err,
            "cannot run %s: this one-file robot has only the built-in algorithms, as it holds no "
            "Python and no loader of libraries; use an installed disperse-robot, such as the "
            "wheel's",
            source);
    return log_failure(&err, EXIT_BAD_INPUT);
}

int main(int argc, char **argv) {
    /* These two are built in. The host's nsswitch.conf may name modules that would be loaded. */
    __nss_configure_lookup("hosts", "files dns");

    cli_command command = robot_command;
    size_t group = 0;
    while (command.options[group]) group++;
    command.options[group] = options;
    command.run = run;
    return cli_main(&command, argc, argv);
}
