/* disperse-coordinator */
#include "tools/commands/commands.h"

int main(int argc, char **argv) {
    return cli_main(&coordinator_command, argc, argv);
}
