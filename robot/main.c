/* disperse-robot */
#include "common/process.h"
#include "common/text.h"
#include "robot/command.h"

int main(int argc, char **argv) {
    bool forks = false;
    for (int i = 1; i < argc; i++) forks |= text_after(argv[i], "--count") != NULL;
    if (forks) process_bind_symbols(argv);
    return cli_main(&robot_command, argc, argv);
}
