#include "tools/view/command.h"

#include "tools/commands/commands.h"
#include "tools/lab/shell.h"

#include <inttypes.h>

void command_clear(command_t *command) {
    free(command->given);
    free(command->text);
    *command = (command_t){0};
}

void command_restart(command_t *command) {
    command->edition = 0;
    if (command->given) return;
    free(command->text);
    command->text = NULL;
}

static void write_header(FILE *out, const scenario_t *scenario) {
    shell_write_option(out, "graph", scenario->graph_source);
    shell_write_option(out, "algorithm", scenario->algorithm_source);
    shell_write_option(out, "place", scenario->placement_source);
    fprintf(out, " --robots %u --seed %" PRId64, scenario->placement.robot_count,
            (int64_t)scenario->seed);
    shell_write_adversary(out, &scenario->adversary);
}

static void write_setup(FILE *out, const scenario_t *scenario, const Record__Status *status) {
    fputs(run_command.name, out);
    if (!status || !status->n_options) write_header(out, scenario);
    for (size_t i = 0; status && i < status->n_options; i++) {
        fputc(' ', out);
        shell_write_word(out, status->options[i]);
    }
}

void command_update(command_t *command, const scenario_t *scenario, const Record__Status *status) {
    if (command->text && (!status || status->edition == command->edition)) return;
    command->edition = status ? status->edition : 0;
    command->is_guessed = !command->given && !(status && status->n_options);
    free(command->text);
    size_t size;
    FILE *out = alloc_stream(&command->text, &size);
    if (command->given) {
        fputs(command->given, out);
    } else {
        write_setup(out, scenario, status);
    }
    size_t count = status ? status->n_interventions : scenario->intervention_count;
    for (size_t i = 0; i < count; i++)
        shell_write_option(out, "intervene",
                           status ? status->interventions[i] : scenario->interventions[i]);
    fclose(out);
}
