/* disperse */
#include "common/log.h"
#include "common/text.h"
#include "tools/commands/commands.h"

static const char *short_name(const cli_command *command) {
    return text_after(command->name, "disperse ");
}

static void write_overview(FILE *out) {
    fputs("Usage: disperse COMMAND [OPTIONS]\n\n"
          "Emulates the dispersion of mobile robots on anonymous graphs.\n\nCommands:\n",
          out);
    for (const cli_command *const *command = commands; *command; command++)
        fprintf(out, "  %-12s%s\n", short_name(*command), (*command)->summary);
    fputs("\n`disperse COMMAND --help` gives a command's options. For a swarm on several\n"
          "hosts, see disperse-coordinator and disperse-robot.\n\n"
          "Examples:\n  disperse run --graph grid:8x8 --place clusters:4 --record grid.rec\n"
          "  disperse view grid.rec\n",
          out);
}

static const cli_command *find_command(const char *name) {
    suggestion_t suggestion = {.typed = name};
    for (const cli_command *const *command = commands; *command; command++) {
        if (strcmp(short_name(*command), name) == 0) return *command;
        suggestion_offer(&suggestion, short_name(*command));
    }
    if (suggestion.best) {
        log_note("unknown command '%s'; did you mean %s?", name, suggestion.best);
    } else {
        log_note("unknown command '%s'; see `disperse --help`", name);
    }
    return NULL;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        write_overview(stderr);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(argv[1], "--version") == 0) return cli_main(&run_command, argc, argv);
    bool wants_help =
        !strcmp(argv[1], "help") || !strcmp(argv[1], "--help") || !strcmp(argv[1], "-h");
    if (wants_help && argc == 2) {
        write_overview(stdout);
        return EXIT_SUCCESS;
    }
    const cli_command *command = find_command(argv[wants_help ? 2 : 1]);
    if (!command) return EXIT_BAD_INPUT;
    if (!wants_help) return cli_main(command, argc - 1, argv + 1);
    cli_write_help(stdout, command);
    return EXIT_SUCCESS;
}
