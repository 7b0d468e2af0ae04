#include "common/cli.h"

enum { PAGE_WIDTH = 80, HELP_COLUMN = 26 };

/* Continues a line that has reached `column`, and indents the lines after it. */
static void write_wrapped(FILE *out, const char *text, int column, int indent) {
    while (*text) {
        int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length > PAGE_WIDTH) {
            fputc('\n', out);
            column = 0;
        }
        int gap = column < indent ? indent - column : column > indent;
        column += fprintf(out, "%*s%.*s", gap, "", length, text);
        text += length;
        if (*text == '\n') {
            fputs("\n\n", out);
            column = 0;
        }
        if (*text) text++;
    }
    fputc('\n', out);
}

static void write_option(FILE *out, const cli_option *option) {
    int column = fprintf(out, "  --%s %s", option->name, option->value ? option->value : "");
    if (column >= HELP_COLUMN) {
        fputc('\n', out);
        column = 0;
    }
    write_wrapped(out, option->help, column, HELP_COLUMN);
}

void cli_write_help(FILE *out, const cli_command *command) {
    fprintf(out, "Usage: %s [OPTIONS]%s%s\n\n", command->name, command->operand ? " " : "",
            command->operand ? command->operand : "");
    write_wrapped(out, command->description, 0, 0);

    fputs("\nOptions:\n", out);
    const cli_option *option;
    for (size_t i = 0; (option = cli_option_at(command, i)); i++) write_option(out, option);

    fputs("\nExamples:\n", out);
    for (size_t i = 0; i < CLI_MAX_EXAMPLES && command->examples[i].command; i++)
        fprintf(out, "  # %s\n  %s\n", command->examples[i].what, command->examples[i].command);
}
