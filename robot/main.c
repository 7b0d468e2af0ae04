/* disperse-robot */
#include "robot/command.h"

int main(int argc, char **argv) {
    return cli_main(&robot_command, argc, argv);
}
