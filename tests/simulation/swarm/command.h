/* The product's commands, started by their real options. */
#ifndef TESTS_SIMULATION_SWARM_COMMAND_H
#define TESTS_SIMULATION_SWARM_COMMAND_H

#include "common/cli.h"
#include "tests/simulation/kernel/process.h"

#include <jansson.h>

/* Words of a command line, with a space before each. Zeroed, it is empty. */
typedef struct {
    char text[2048];
} words_t;

__attribute__((format(printf, 2, 3))) void words_add(words_t *words, const char *format, ...);

/* Starts it as a child of the running process. No word may hold a space. */
__attribute__((format(printf, 3, 4))) process_t *
command_start(machine_t *machine, const cli_command *command, const char *format, ...);

/* Waits for its end, which must come soon. Returns the process. */
process_t *command_await(process_t *process);
/* The same, and it must succeed. */
process_t *command_succeed(process_t *process);

/* The JSON that it has printed, to free; or NULL. */
json_t *command_json(const process_t *process);
bool command_logged(const process_t *process, const char *words);
/* The last line of its log. */
const char *command_last_words(const process_t *process);

#endif
