#include "common/cli.h"

#include "common/log.h"
#include "common/text.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>

static const cli_option log_option = {
    "log", "FORMAT", "How messages on standard error look: text (the default), or json lines.",
    "text json"};

const cli_option *cli_option_at(const cli_command *command, size_t index) {
    for (size_t group = 0; group < CLI_MAX_GROUPS && command->options[group]; group++)
        for (const cli_option *option = command->options[group]; option->name; option++)
            if (index-- == 0) return option;
    return index ? NULL : &log_option;
}

static const cli_option *find_option(const cli_command *command, const char *name, err_t *err) {
    suggestion_t suggestion = {.typed = name + strspn(name, "-")};
    const char *bare = text_after(name, "--");
    const cli_option *option;
    for (size_t i = 0; (option = cli_option_at(command, i)); i++) {
        if (bare && strcmp(option->name, bare) == 0) return option;
        suggestion_offer(&suggestion, option->name);
    }
    if (suggestion.best) {
        err_set(err, "unknown option %s; did you mean --%s?", name, suggestion.best);
    } else {
        err_set(err, "unknown option %s; see `%s --help`", name, command->name);
    }
    return NULL;
}

static bool check_choice(const cli_option *option, const char *value, err_t *err) {
    if (!option->choices) return true;
    const char *choice;
    int length;
    for (size_t i = 0; (choice = text_word(option->choices, i, &length)); i++)
        if (strncmp(choice, value, (size_t)length) == 0 && !value[length]) return true;
    return FAIL(err, "--%s cannot be '%s'; the choices are: %s", option->name, value,
                option->choices);
}

/* Takes "--name", "--name=value" or "--name value" from the front of *words. */
static bool take_option(const cli_command *command, char ***words, cli_args *args, err_t *err) {
    const char *word = *(*words)++, *equals = strchr(word, '=');
    char *name = alloc_printf("%.*s", (int)strcspn(word, "="), word);
    const cli_option *option = find_option(command, name, err);
    free(name);
    if (!option) return false;

    const char *value = equals ? equals + 1 : "";
    if (equals && !option->value) return FAIL(err, "--%s takes no value", option->name);
    if (!equals && option->value) {
        if (!**words || text_after(**words, "--"))
            return FAIL(err, "--%s needs a value: %s", option->name, option->value);
        value = *(*words)++;
    }
    if (!check_choice(option, value, err)) return false;
    VEC_PUSH(&args->given, (cli_given){option, value});
    return true;
}

static bool parse(const cli_command *command, char **words, cli_args *args, err_t *err) {
    bool options_ended = false;
    while (*words) {
        if (!options_ended && strcmp(*words, "--") == 0) {
            options_ended = true;
            words++;
        } else if (!options_ended && (*words)[0] == '-' && (*words)[1]) {
            if (!take_option(command, &words, args, err)) return false;
        } else if (command->operand && !args->operand) {
            args->operand = *words++;
        } else {
            return FAIL(err, "unexpected argument '%s'; see `%s --help`", *words, command->name);
        }
    }
    if (command->operand && command->operand[0] != '[' && !args->operand)
        return FAIL(err, "%s is missing; see `%s --help`", command->operand, command->name);
    return true;
}

static int run(const cli_command *command, int argc, char **argv) {
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            cli_write_help(stdout, command);
            return EXIT_SUCCESS;
        }
        if (strcmp(argv[i], "--version") == 0) {
            puts("disperse " DISPERSE_VERSION);
            return EXIT_SUCCESS;
        }
        /* Ahead of the rest, so that a mistake in them is logged as was asked. */
        if (strcmp(argv[i - 1], "--log") == 0) log_set_format(argv[i]);
        if (text_after(argv[i], "--log=")) log_set_format(argv[i] + strlen("--log="));
    }
    cli_args args = {0};
    err_t err;
    int status = parse(command, argv + 1, &args, &err) ? command->run(&args)
                                                       : log_failure(&err, EXIT_BAD_INPUT);
    VEC_FREE(&args.given);
    return status;
}

int cli_main(const cli_command *command, int argc, char **argv) {
    int status = run(command, argc, argv);
    if (fflush(stdout) == 0 && !ferror(stdout)) return status;
    if (errno != EPIPE) log_note("cannot write to standard output: %s", strerror(errno));
    return status ? status : EXIT_FAILURE;
}

const char *cli_text_at(const cli_args *args, const char *name, size_t index) {
    FOR_EACH (given, &args->given)
        if (strcmp(given->option->name, name) == 0 && index-- == 0) return given->value;
    return NULL;
}

/* The last one wins, so that a script can override its own defaults. */
const char *cli_text(const cli_args *args, const char *name, const char *fallback) {
    FOR_EACH (given, &args->given)
        if (strcmp(given->option->name, name) == 0) fallback = given->value;
    return fallback;
}

bool cli_has(const cli_args *args, const char *name) {
    return cli_text(args, name, NULL) != NULL;
}

bool cli_is(const cli_args *args, const char *name, const char *value) {
    return strcmp(cli_text(args, name, ""), value) == 0;
}

bool cli_unsigned(const cli_args *args, const char *name, uint64_t min, uint64_t max,
                  uint64_t *value, err_t *err) {
    const char *text = cli_text(args, name, NULL);
    if (!text || (text_to_unsigned(text, value) && *value >= min && *value <= max)) return true;
    return FAIL(err, "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", name,
                min, max, text);
}

bool cli_number(const cli_args *args, const char *name, double *value, err_t *err) {
    const char *text = cli_text(args, name, NULL);
    if (!text) return true;
    char *end;
    *value = strtod(text, &end);
    if (end != text && !*end && isfinite(*value) && *value >= 0) return true;
    return FAIL(err, "--%s takes a number that is not negative, not '%s'", name, text);
}

bool cli_seed(const cli_args *args, uint64_t *seed, err_t *err) {
    const char *text = cli_text(args, "seed", NULL);
    if (!text) return true;
    bool negative = *text == '-';
    if (!text_to_unsigned(text + negative, seed) || *seed > (uint64_t)INT64_MAX + negative)
        return FAIL(err, "--seed takes a signed 64-bit integer, not '%s'", text);
    if (negative) *seed = -*seed;
    return true;
}
